package ods

import (
	"strings"
	"testing"

	"github.com/exhibit/exhibit/reader/internal/opc"
	"github.com/exhibit/exhibit/reader/internal/stored"
	"github.com/exhibit/exhibit/reader/internal/storedtest"
)

// These tests write what LibreOffice does not. The reader's own compare its files in every format.

func open(t testing.TB, rows string) (*stored.Workbook, error) {
	content := `<d><o:spreadsheet><t:table t:name="S">` + rows + `</t:table></o:spreadsheet></d>`
	p, err := opc.Open(t.Context(), storedtest.Zip(t, Content, content), storedtest.Limits.Bytes)
	if err != nil {
		return nil, err
	}
	return Open(p, storedtest.Limits)
}

const oddRows = `<t:table-row t:number-rows-repeated="2"><t:table-cell t:number-columns-repeated="2"/>
<t:table-cell o:value-type="currency" o:value="1.5" t:number-columns-repeated="2"><x:p>$2</x:p></t:table-cell>
<t:table-cell t:number-columns-repeated="16380"/></t:table-row>
<t:table-row-group><t:table-row><t:table-cell o:value-type="string"><o:annotation><x:p>no</x:p></o:annotation>
<x:p>a<x:s x:c="2"/><x:span>b</x:span>&amp;</x:p><x:p>c</x:p></t:table-cell>
<t:table-cell t:formula="of:=SUM([.C1:.D2];[$S.$A$1])"/>
<t:table-cell t:formula="of:=1/0" o:value-type="float" o:value="0"><x:p>#DIV/0!</x:p></t:table-cell>
<t:table-cell o:value-type="time" o:time-value="PT06H00M00S"/></t:table-row></t:table-row-group>
<t:table-row t:number-rows-repeated="1048573"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>`

func TestRepeatsCommentsAndErrors(t *testing.T) {
	w, err := open(t, oddRows)
	storedtest.Check(t, w, err,
		`S C1=1.5 D1=1.5 C2=1.5 D2=1.5 A3="a  b&\nc" B3=unsaved<S!C1:D2<S!A1 C3=#DIV/0! D3=0.25`+"\n")
}

func TestFilledRepeatsCountAgainstTheLimit(t *testing.T) {
	_, err := open(t, `<table-row number-rows-repeated="99999999999">`+
		`<table-cell value-type="float" value="1" number-columns-repeated="16384"/></table-row>`)
	if err == nil || !strings.Contains(err.Error(), "16,384 cells") {
		t.Errorf("got %v", err)
	}
}

func TestTranslate(t *testing.T) {
	for from, want := range map[string]string{
		`of:=IF([.A1]="a;b";{1;2|3;4})`:      `IF(A1="a;b",{1,2;3,4})`,
		`of:=[$'It''s [a].b'.$A$1:.B2]`:      `'It''s [a].b'!$A$1:B2`,
		`of:=SUM([$Jan.A1:$Mar.A1])`:         `SUM('Jan:Mar'!A1:A1)`,
		`of:=['file:///x.ods'#$Sheet1.A1]`:   elsewhere,
		`msoxl:=SUM(Claims[Paid],Jan!A1:A2)`: `SUM(Claims[Paid],Jan!A1:A2)`,
	} {
		if got := translate(from); got != want {
			t.Errorf("%s gives %s, want %s", from, got, want)
		}
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(oddRows)
	f.Fuzz(func(t *testing.T, rows string) {
		if w, err := open(t, rows); err == nil {
			storedtest.CheckLimits(t, w)
		}
	})
}
