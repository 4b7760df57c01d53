package reader

import (
	"strings"
	"testing"
)

const rows3 = "2021,100,150,175|2022,110,160|2023,120|"

// blockCases give a sheet, its outline, and the cells that are unread and warned of.
var blockCases = []struct{ name, text, want, unread, warned string }{
	{"tidy", "Method,mack|Tail,1.05||Limits|Limit|100|200", "Method=mack Tail=1.05 Limits[Limit]2", "", ""},
	{"no empty rows", "Tail,1.05|Paid|AY,12,24,36|" + rows3 + "Incurred|AY,12,24,36|" + rows3 + "Seed,4", "Tail=1.05 Seed=4 Paid[AY,12,24,36]3 Incurred[AY,12,24,36]3", "", ""},
	{"double spaced", "Tail,1.05||Paid||AY,12,24||2021,1,2||2022,1||Limits||Limit||100||200", "Tail=1.05 Paid[AY,12,24]2 Limits[Limit]2", "", ""},
	{"side by side", "Method,mack,,Paid|Tail,1.05,,AY,12,24|Seed,3,,2021,1,2|,,,2022,1", "Method=mack Tail=1.05 Seed=3 Paid[AY,12,24]2", "", ""},
	{"one-column tables side by side", "Limits,,Percentiles|Limit,,Level|100,,50%|200,,60%", "Limits[Limit]2 Percentiles[Level]2", "", ""},
	{"no gap between tables", "AY,12,24,AY,12,24|2021,1,2,2021,3,4|2022,1,,2022,3", "[AY,12,24]2 [AY,12,24]2", "", ""},
	{"empty corners", "Paid,,,,Incurred|,12,24,,,12,24|2021,1,2,,2021,4,5|2022,1,,,2022,4", "Paid[,12,24]2 Incurred[,12,24]2", "", ""},
	{"title to the left", "Paid|||,,AY,12,24|,,2021,1,2", "Paid[AY,12,24]1", "", ""},
	{"spacer columns", "Origin,,Premium,,Losses|2021,,5,,3|2022,,6,,4", "[Origin,Premium,Losses]2", "", ""},

	{"comments and empty values", "Assumptions|Average,simple,how|Tail,1.05,why|Basic limit,|Severity,,help", "Average=simple Tail=1.05 Basic limit= Severity=", "C2 C5", ""},
	{"header over parameters", "Parameter,Unit,Value,Prior|Tail,factor,1.05,1.04|Average,,simple", "Tail=1.05 Average=simple", "B2 D2", ""},
	{"values beyond a gap", "Tail,,1.05|Tial,,3", "Tail=1.05 Tial=3", "", ""},
	{"misspelled first", "Averge,simple|Tail,1.05", "Averge=simple Tail=1.05", "", ""},
	{"parameters in pairs", "Tail,1.05,Seed,3", "Tail=1.05 Seed=3", "", ""},
	{"numbered parameters", "(1),Tail,1.05|(2),Seed,3", "Tail=1.05 Seed=3", "A1", ""},
	{"parameter in one cell", "Tail = 1.05", "", "A1", "A1"},
	{"parameters as a table's rows", "Sensitivity|Input,Value|Tail,1.1|Interest,5%", "Sensitivity[Input,Value]2", "", ""},
	{"label as a header", "Limit,Premium|100,5", "[Limit,Premium]1", "", ""},
	{"label as a caption", "Tail,1.05|Premium|Origin,Premium|2021,5", "Tail=1.05 Premium[Origin,Premium]1", "", ""},
	{"blank template", "Tail,||Limits|Limit,ILF||Percentiles|Level", "Tail= Limits[Limit,ILF]0 Percentiles[Level]0", "", ""},
	{"names only", "Members|Member|Auto|Home||Risks|Risk,Distribution|A,gamma(mean=1)||B,gamma(mean=2)", "Members[Member]2 Risks[Risk,Distribution]2", "", ""},
	{"first name alone", "Risks|Risk,Distribution|A,|B,gamma(mean=2)", "Risks[Risk,Distribution]2", "", ""},
	{"notes only", "Prepared for the committee|In thousands", "", "A1", ""},

	{"wrapped header", "Accident,Earned,Incurred|Year,Premium,Losses|,($000),($000)|2021,5,3", "[Accident Year,Earned Premium,Incurred Losses]1", "", ""},
	{"half-wrapped header", ",Earned|Origin,Premium|2021,5", "[Origin,Earned Premium]1", "", ""},
	{"grouped header", "Origin,Paid,,Incurred|,Gross,Net,Gross,Net|2021,1,2,3,4", "[Origin,Paid Gross,Paid Net,Incurred Gross,Incurred Net]1", "", ""},
	{"column numbers", "Claims|(1),(2)|Claim,Loss|A,5||Limits|Limit,ILF|(1),(2)|5,1", "Claims[Claim,Loss]1 Limits[Limit,ILF]1", "", ""},
	{"subtitle", "Claims|(in dollars)|Claim,Loss (2)|A,5", "Claims[Claim,Loss]1", "", ""},
	{"page break", "Claim,Loss|-----,----|A,5||Claim,Loss|B,6", "[Claim,Loss]2", "", ""},
	{"notes", "Claim,Loss|A,5,checked|B|Source: the claims system", "[Claim,Loss]2", "C2 A4", ""},
	{"far below", "Claim,Loss|A,5||||||B,6", "B=6 [Claim,Loss]1", "", "A8"},
	{"subheading", "Origin,Premium|2021,5|Homeowners|2021,6", "[Origin,Premium]2", "A3", "A3"},
	{"figures with no header", "1,9|9,4|3,8", "", "A1", "A1"},

	{"total", "Claim,Loss|A,5|B,6||Total,11", "[Claim,Loss]2", "A5", ""},
	{"stale total", "Claim,Loss|A,5|B,6|Total,12", "[Claim,Loss]2", "A4", "B4"},
	{"total on top", "Claim,Loss|Total,11|A,5|B,6", "[Claim,Loss]2", "A2", ""},
	{"total of ratios", "Origin,Premium,Ratio|2021,5,60%|2022,5,80%|Total,10,70%|Average,5,70%", "[Origin,Premium,Ratio]2", "A4", ""},
	{"total with no label", "Origin,Premium|2021,5|2022,6|,11", "[Origin,Premium]2", "A4", ""},
	{"total of one column", "Loss|5|6||11", "[Loss]2", "A5", ""},
	{"total column", "Year,Auto,Home,Total|2021,1,2,3|2022,2,2,4", "[Year,Auto,Home]2", "D1", ""},
	{"Total is a series", "Covariance parameters|Series,Rho|Primary,0.4|Excess,0.5|Total,0.9", "Covariance parameters[Series,Rho]3", "", ""},
	{"Average is a type", "Risk types|Type,Frequency|Good,1|Bad,3|Average,2", "Risk types[Type,Frequency]3", "", ""},
	{"total is an injury", "Kind,Loss|Minor,1|Major,2|Permanent total,9", "[Kind,Loss]3", "", ""},
	{"Total is a kind of loss", "Claim,Kind,Loss|A,Partial,1|B,Total,9|C,Total,8", "[Claim,Kind,Loss]3", "", ""},
	{"All is an origin", "Weights|Origin,Paid|2021,50%|All,100%", "Weights[Origin,Paid]2", "", ""},
	{"averages below ratios", "AY,12-24,24-36|2021,1.5,1.1|2022,1.4||Average,1.45,1.1|Selected,1.5,1.1", "[AY,12-24,24-36]2", "A5", ""},
}

func TestBlocks(t *testing.T) {
	for _, c := range blockCases {
		t.Run(c.name, func(t *testing.T) {
			b := mustRead(t, c.text, hints)
			same(t, []string{outline(b), refs(b.Unread), refs(b.Warnings), b.Faults.Error()}, []string{c.want, c.unread, c.warned, ""})
			checkAccounted(t, b)
		})
	}
}

func TestBlocksThatCouldMeanTwoThings(t *testing.T) {
	for text, want := range map[string]string{
		"Claim,Loss|A,1,234|B,500":      "C2: the row has more cells than the header",
		"Limits|Limit|25,000|50,000":    "B3: the row has more cells than the header",
		"Basic limit,25,000":            "C1: Basic limit has two values",
		"Interest,0.5,%":                "B1: 0.5 is marked as a percentage",
		"Interest (%),0.5":              "B1: 0.5 is marked as a percentage",
		"Claim,Loss,Loss|A,5,9":         "C1: the header Loss is also in B1",
		"Claim,Loss,Loss|A,1,2|B,5,3":   "C1: the header Loss is also in B1",
		"Claim,Loss (1),Loss (2)|A,5,9": "C1: the header Loss is also in B1",
	} {
		holds(t, mustRead(t, text, hints).Faults, want)
	}
}

func TestColumnsAndNames(t *testing.T) {
	opt := hints
	opt.Columns = map[string]string{"pd amt": "Paid"}
	b := mustRead(t, "Acme|Table 2: Limits ($000)|PD_AMT,Loss (gross),Loss (net),Premium ($000),Limit (each claim)|1,2,3,4,5", opt)
	table := b.Sheets[0].Tables[0]
	same(t, []int{table.Column("paid"), table.Column("Loss"), table.Column("LOSS_NET"), table.Column("x", "Premium", "Paid"), table.Column("Limit")}, []int{0, -1, 2, 3, 4})
	same(t, []bool{table.Named("Limits"), table.Named("acme"), table.Named("book")}, []bool{true, true, false})
	same(t, table.Columns[3].Unit+" "+table.Range()+" "+table.At.Ref()+" "+table.Cell(0, 4).At.Ref(), "$000 A3:E4 A2 E4")
	same(t, table.Cell(0, -1).Kind, Empty)
}

func TestKinds(t *testing.T) {
	thirty := strings.Repeat("5|7|", 15)
	for text, want := range map[string]string{
		"Line,A,B|B,0.5,1|A,1":                                               "matrix",
		"EVENTID,RATE,PERSPCODE,PERSPVALUE|1,0.1,GR,5":                       "event table",
		"Event,Probability,Florida,Texas|1,2%,5,6":                           "event table",
		"Year,Event,Loss|1,7,5":                                              "year loss table",
		"Company,Accident year,Age,Premium,Paid|A,2021,12,5,1|A,2021,24,5,2": "triangle",
		"Policy No.,Lat,Lng,Premium ($)|1,40,-90,5":                          "exposure list",
		"AccNumber,Latitude,Longitude,BuildingTIV|1,40,-9,5":                 "exposure list",
		"Class,Year,Payroll,Losses|A,2021,5,1":                               "panel",
		"Claim,Risk,Year,Exposure,Loss|1,A,2021,5,1":                         "claim list",
		"Claims|Loss|5":  "claim list",
		"Loss|" + thirty: "claim list",
		"Claim,Accident year,Age,Loss|A,2021,34,5|B,2021,51,6":                       "claim list",
		"Claim,Accident year,Valuation,Loss|A,2021,2023-12-31,5|B,2022,2023-12-31,6": "claim list",

		"Line,A,B|A,9,1|B,1,4":                   "it would be a matrix, but its diagonal is not all ones",
		"Event,Loss|1,5":                         "it would be an event table with a Rate or Probability column",
		"Policy,Latitude,Longtude,Limit|1,2,3,4": "it would be an exposure list with a Longitude column (is Longtude that column?)",
		"AY,Age,PD_AMT|2021,12,5|2021,24,6":      "it would be a triangle with a column of amounts headed Paid, Incurred, Count or Loss",
		"Loss|5|6":                               "it would be a claim list, but it has neither a Claim column nor the caption Claims",
		"Paid severity|AY,12,24|2021,500,600":    "it would be a triangle, but it holds ratios or averages, not amounts",
		"Name,Extension|Desk,100|Post,115":       "",
	} {
		table := mustRead(t, text, hints).Sheets[0].Tables[0]
		got := table.Nearest()
		if table.Kind != Plain {
			got = table.Kind.String()
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

// checkAccounted checks what must hold of any book: blocks do not share cells,
// and every accessor works.
func checkAccounted(t testing.TB, b *Book) {
	t.Helper()
	for _, s := range b.Sheets {
		owned := map[Address]bool{}
		own := func(c Cell) {
			if c.Kind != Empty && owned[c.At] {
				t.Fatalf("%s is in two blocks", c.At.Ref())
			}
			owned[c.At] = true
		}
		for _, p := range s.Params {
			own(p.Label)
			own(p.Value)
		}
		for _, table := range s.Tables {
			for row := range table.Len() {
				for col, c := range table.Columns {
					if cell := table.Cell(row, col); !c.outer { // a pivot's outer label serves several rows
						own(cell)
					}
				}
			}
			if figures, err := table.Figures(); (err == nil) == (len(figures) == 0) || table.Kind != Plain && (table.Nearest() != "" || !table.Fits(table.Kind)) {
				t.Fatalf("the %s in %s gives %d figures and %v", table.Kind, table.Range(), len(figures), err)
			}
			table.Nearest()
			table.Named("x")
		}
		if len(s.Params)+len(s.Tables)+len(b.Unread) == 0 && s.Size() > 8 {
			t.Fatal("the sheet was dropped in silence")
		}
	}
}

func FuzzBlocks(f *testing.F) {
	for _, c := range blockCases {
		f.Add(c.text)
	}
	for _, c := range triangleCases {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, opt := range []Options{{}, hints} {
			if b, err := Read("book.csv", []byte(strings.ReplaceAll(text, "|", "\n")), opt); err == nil {
				checkAccounted(t, b)
			}
		}
	})
}
