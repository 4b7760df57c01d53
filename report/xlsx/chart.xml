{{- define "fill"}}<a:solidFill><a:srgbClr val="{{.}}"/></a:solidFill>{{end}}

{{- define "font"}}<a:pPr><a:defRPr sz="900" b="0">{{template "fill" "1B1F24"}}<a:latin typeface="Arial"/></a:defRPr></a:pPr>{{end}}

{{- define "words"}}<c:tx><c:rich><a:bodyPr/><a:p>{{template "font"}}<a:r><a:t>{{escape .}}</a:t></a:r></a:p></c:rich></c:tx>{{end}}

{{- define "name"}}<c:idx val="{{.Index}}"/><c:order val="{{.Index}}"/>
<c:tx><c:strRef><c:f>{{escape .NameCell}}</c:f><c:strCache><c:ptCount val="1"/><c:pt idx="0"><c:v>{{escape .Name}}</c:v></c:pt></c:strCache></c:strRef></c:tx>
{{- end}}

{{- define "numbers"}}<c:numRef><c:f>{{escape .Range}}</c:f><c:numCache><c:formatCode>General</c:formatCode><c:ptCount val="{{.Count}}"/>{{.Points}}</c:numCache></c:numRef>{{end}}

{{- define "categories"}}<c:cat><c:strRef><c:f>{{escape .X.Range}}</c:f><c:strCache><c:ptCount val="{{.X.Count}}"/>{{.X.Points}}</c:strCache></c:strRef></c:cat>
<c:val>{{template "numbers" .Y}}</c:val>
{{- end}}

{{- define "shown"}}<c:showLegendKey val="0"/><c:showVal val="{{.}}"/><c:showCatName val="0"/><c:showSerName val="0"/><c:showPercent val="0"/><c:showBubbleSize val="0"/>{{end}}

{{- define "line"}}{{template "name" .}}
<c:spPr>{{if .Width}}<a:ln w="{{.Width}}">{{template "fill" .Color}}{{if .Dashed}}<a:prstDash val="dash"/>{{end}}</a:ln>{{else}}{{template "fill" .Color}}<a:ln><a:noFill/></a:ln>{{end}}</c:spPr>
<c:marker><c:symbol val="{{.Marker}}"/>{{if ne .Marker "none"}}<c:size val="5"/><c:spPr>{{template "fill" .Color}}<a:ln>{{template "fill" .Color}}</a:ln></c:spPr>{{end}}</c:marker>
{{- if .Labels}}<c:dLbls>{{range .Labels}}<c:dLbl><c:idx val="{{.Index}}"/>{{template "words" .Text}}<c:dLblPos val="r"/>{{template "shown" 1}}</c:dLbl>{{end}}{{template "shown" 0}}</c:dLbls>{{end}}
{{- end}}

{{- define "ends"}}{{if .Max}}<c:max val="{{.Max}}"/>{{end}}{{if .Min}}<c:min val="{{.Min}}"/>{{end}}{{end}}

{{- define "axis"}}{{if .Title}}<c:title>{{template "words" .Title}}<c:overlay val="0"/></c:title>{{end}}
<c:numFmt formatCode="{{escape .Format}}" sourceLinked="0"/><c:majorTickMark val="out"/><c:minorTickMark val="none"/><c:tickLblPos val="low"/>
<c:spPr><a:ln w="6350">{{template "fill" "59636E"}}</a:ln></c:spPr>
{{- end}}

{{- define "axes"}}<c:axId val="1"/><c:axId val="2"/>{{end -}}

<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<c:chartSpace xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">
<c:roundedCorners val="0"/>
<c:chart><c:autoTitleDeleted val="1"/><c:plotArea><c:layout/>
{{- if .Bars}}
<c:barChart><c:barDir val="{{if .Sideways}}bar{{else}}col{{end}}"/><c:grouping val="{{if .IsStacked}}stacked{{else}}clustered{{end}}"/><c:varyColors val="0"/>
{{- range .Bars}}
<c:ser>{{template "name" .}}<c:spPr>{{if .IsInvisible}}<a:noFill/>{{else}}{{template "fill" .Color}}{{end}}</c:spPr><c:invertIfNegative val="0"/>{{template "categories" .}}</c:ser>
{{- end}}
<c:gapWidth val="50"/>{{if .IsStacked}}<c:overlap val="100"/>{{end}}{{template "axes"}}</c:barChart>
{{- end}}
{{- if .IsScatter}}
<c:scatterChart><c:scatterStyle val="lineMarker"/><c:varyColors val="0"/>
{{- range .Lines}}
<c:ser>{{template "line" .}}<c:xVal>{{template "numbers" .X}}</c:xVal><c:yVal>{{template "numbers" .Y}}</c:yVal><c:smooth val="0"/></c:ser>
{{- end}}
{{template "axes"}}</c:scatterChart>
<c:valAx><c:axId val="1"/><c:scaling>{{if .X.Log}}<c:logBase val="10"/>{{end}}<c:orientation val="minMax"/>{{template "ends" .X}}</c:scaling>
<c:delete val="0"/><c:axPos val="b"/>{{template "axis" .X}}<c:crossAx val="2"/><c:crosses val="min"/><c:crossBetween val="midCat"/></c:valAx>
{{- else}}
{{- if .Lines}}
<c:lineChart><c:grouping val="standard"/><c:varyColors val="0"/>
{{- range .Lines}}
<c:ser>{{template "line" .}}{{template "categories" .}}<c:smooth val="0"/></c:ser>
{{- end}}
<c:marker val="1"/>{{template "axes"}}</c:lineChart>
{{- end}}
<c:catAx><c:axId val="1"/><c:scaling><c:orientation val="{{if .Sideways}}maxMin{{else}}minMax{{end}}"/></c:scaling>
<c:delete val="0"/><c:axPos val="{{if .Sideways}}l{{else}}b{{end}}"/>{{template "axis" .X}}<c:crossAx val="2"/><c:crosses val="{{if .Y.Log}}min{{else}}autoZero{{end}}"/></c:catAx>
{{- end}}
<c:valAx><c:axId val="2"/><c:scaling>{{if .Y.Log}}<c:logBase val="10"/>{{end}}<c:orientation val="minMax"/>{{template "ends" .Y}}</c:scaling>
<c:delete val="0"/><c:axPos val="{{if .Sideways}}t{{else}}l{{end}}"/><c:majorGridlines><c:spPr><a:ln w="6350">{{template "fill" "E3E7EC"}}</a:ln></c:spPr></c:majorGridlines>
{{template "axis" .Y}}<c:crossAx val="1"/><c:crosses val="{{if .IsScatter}}min{{else}}autoZero{{end}}"/><c:crossBetween val="{{if .IsScatter}}midCat{{else}}between{{end}}"/></c:valAx>
</c:plotArea>
{{- if .HasLegend}}
<c:legend><c:legendPos val="b"/>{{range .Unlisted}}<c:legendEntry><c:idx val="{{.}}"/><c:delete val="1"/></c:legendEntry>{{end}}<c:overlay val="0"/></c:legend>
{{- end}}
<c:plotVisOnly val="1"/><c:dispBlanksAs val="gap"/></c:chart>
<c:spPr>{{template "fill" "FFFFFF"}}<a:ln><a:noFill/></a:ln></c:spPr>
<c:txPr><a:bodyPr/><a:lstStyle/><a:p>{{template "font"}}<a:endParaRPr lang="en-US"/></a:p></c:txPr>
</c:chartSpace>
