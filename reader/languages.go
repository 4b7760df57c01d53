package reader

import "strings"

// term is one of the trade's English terms, with its forms in other languages. Forms have no accents and are
// set apart by commas. One that starts with * also ends a compound, as in Schadenzahlungen.
type term struct {
	english                                             string
	french, german, spanish, portuguese, italian, dutch string
}

//nolint:misspell // The forms are not English.
var terms = []term{
	{
		english:    "accident year",
		french:     "annee de survenance, exercice de survenance, annee survenance, annee d origine, annee du sinistre",
		german:     "anfalljahr, schadenjahr, schadenanfalljahr, ereignisjahr, unfalljahr",
		spanish:    "ano de ocurrencia, ano ocurrencia, ano de origen, ano de accidente, ano del siniestro",
		portuguese: "ano de ocorrencia, ano ocorrencia, ano de origem, ano do sinistro, ano do acidente",
		italian:    "anno di accadimento, anno accadimento, anno di avvenimento, anno di generazione, anno di origine",
		dutch:      "schadejaar, ongevalsjaar, ontstaansjaar",
	},
	{
		english:    "underwriting year",
		french:     "annee de souscription, exercice de souscription",
		german:     "zeichnungsjahr",
		spanish:    "ano de suscripcion",
		portuguese: "ano de subscricao",
		italian:    "anno di sottoscrizione",
		dutch:      "tekenjaar",
	},
	{
		english:    "report year",
		french:     "annee de declaration, exercice de declaration",
		german:     "meldejahr",
		spanish:    "ano de declaracion, ano de aviso",
		portuguese: "ano de aviso",
		italian:    "anno di denuncia",
		dutch:      "meldingsjaar",
	},
	{
		english:    "origin",
		french:     "survenance, surv, origine, souscription, souscr",
		spanish:    "ocurrencia, origen, periodo de ocurrencia",
		portuguese: "ocorrencia, origem",
		italian:    "accadimento, generazione",
	},
	{
		english:    "accident date",
		french:     "date de survenance, date survenance, date du sinistre, date sinistre",
		german:     "schadendatum, schadentag",
		spanish:    "fecha de ocurrencia, fecha ocurrencia, fecha del siniestro, fecha siniestro",
		portuguese: "data de ocorrencia, data ocorrencia, data do sinistro",
		italian:    "data di accadimento, data accadimento, data sinistro",
		dutch:      "schadedatum",
	},
	{
		english:    "payment date",
		french:     "date de reglement, date reglement, date de paiement, date paiement",
		german:     "zahlungsdatum, buchungsdatum",
		spanish:    "fecha de pago, fecha pago",
		portuguese: "data de pagamento, data pagamento",
		italian:    "data di pagamento",
		dutch:      "betaaldatum, boekdatum",
	},
	{
		english:    "valuation date",
		french:     "date d arrete, date d inventaire, arrete",
		german:     "stichtag, bewertungsstichtag",
		spanish:    "fecha de valuacion, fecha de valoracion, fecha de corte",
		portuguese: "data base, data de avaliacao",
		italian:    "data di valutazione",
		dutch:      "peildatum",
	},
	{
		english:    "calendar year",
		french:     "exercice comptable, annee comptable, annee calendaire, annee de reglement, annee de paiement",
		german:     "kalenderjahr, geschaftsjahr, bilanzjahr, zahlungsjahr",
		spanish:    "ano calendario, ano de pago, ano contable",
		portuguese: "ano de pagamento, ano civil",
		italian:    "anno di bilancio, anno di pagamento, anno di calendario",
		dutch:      "boekjaar, kalenderjaar",
	},
	{
		english:    "development year",
		french:     "annee de developpement, annee de deroulement, annee developpement",
		german:     "abwicklungsjahr, entwicklungsjahr",
		spanish:    "ano de desarrollo, ano desarrollo",
		portuguese: "ano de desenvolvimento",
		italian:    "anno di sviluppo, anno sviluppo",
		dutch:      "ontwikkelingsjaar, afwikkelingsjaar, afloopjaar",
	},
	{
		english:    "development",
		french:     "developpement, deroulement, delai, anciennete",
		german:     "abwicklung, entwicklung",
		spanish:    "desarrollo, periodo de desarrollo, retraso",
		portuguese: "desenvolvimento, atraso",
		italian:    "sviluppo, antidurata, differimento",
		dutch:      "ontwikkeling, afwikkeling",
	},
	{
		english: "year", french: "annee, annees, exercice, ans", german: "jahr, jahre", spanish: "ano, anos, ejercicio",
		italian: "anno, anni, esercizio", dutch: "jaar",
	},
	{english: "quarter", french: "trimestre, trimestres", german: "quartal", dutch: "kwartaal"},
	{english: "months", french: "mois", german: "monate", spanish: "meses", italian: "mesi", dutch: "maanden"},
	{
		english:    "later",
		french:     "plus tard",
		german:     "spater",
		spanish:    "despues",
		portuguese: "depois",
		italian:    "dopo",
	},
	{english: "year end", french: "fin de l annee, fin de l exercice", german: "jahresende"},
	{
		english:    "paid",
		french:     "reglement, reglements, regle, regles, paiement, paiements, paye, payes",
		german:     "*zahlung, *zahlungen, bezahlt, bezahlte, gezahlt",
		spanish:    "pago, pagos, pagado, pagados",
		portuguese: "pagamento, pagamentos",
		italian:    "pagato, pagati, pagamenti",
		dutch:      "betaald, betaalde, *betalingen",
	},
	{
		english:    "incurred",
		french:     "charge, charges, encourus",
		german:     "*aufwand, *aufwendungen",
		spanish:    "incurrido, incurridos",
		portuguese: "incorrido, incorridos",
		italian:    "costo dei sinistri, onere",
		dutch:      "schadelast",
	},
	{
		english:    "case reserves",
		french:     "provisions dossier, provision dossier, suspens, psap",
		german:     "einzelreserve, einzelreserven, einzelschadenreserve, einzelschadenreserven",
		spanish:    "pendiente, pendientes",
		portuguese: "pendente, pendentes, psl",
		italian:    "riservato, riservati",
		dutch:      "dossiervoorziening, dossierreserve",
	},
	{
		english:    "reserves",
		french:     "provision, provisions",
		german:     "*reserven, *ruckstellung, *ruckstellungen",
		spanish:    "reserva, reservas, provisiones",
		portuguese: "provisao, provisoes",
		italian:    "riserva, riserve",
		dutch:      "*voorziening, *voorzieningen",
	},
	{english: "ibnr", french: "tardifs", german: "spatschaden", italian: "tardivi"},
	{
		english:    "count",
		french:     "nombre, nombres, nb, nbr, dossiers declares",
		german:     "*anzahl, schadenzahl",
		spanish:    "numero de siniestros, cantidad",
		portuguese: "numero de sinistros, quantidade",
		italian:    "numero sinistri, numero dei sinistri, numero di sinistri",
		dutch:      "aantal, aantallen",
	},
	{
		english:    "claim number",
		french:     "numero de sinistre, numero sinistre, no sinistre, n sinistre, n de sinistre",
		german:     "schadennummer",
		spanish:    "numero de siniestro",
		portuguese: "numero do sinistro",
		italian:    "numero sinistro",
		dutch:      "schadenummer",
	},
	{
		english: "premium", french: "prime, primes, cotisation, cotisations", german: "*pramie, *pramien, *beitrage",
		spanish: "prima, primas", portuguese: "premio, premios", italian: "premi", dutch: "premie, premies",
	},
	{
		english: "earned", french: "acquise, acquises", german: "verdiente", spanish: "devengada, devengadas",
		portuguese: "ganho, ganhos", italian: "di competenza", dutch: "verdiende",
	},
	{
		english: "losses", french: "sinistre, sinistres", german: "schaden", spanish: "siniestros",
		portuguese: "sinistros", italian: "sinistri", dutch: "schade, schades",
	},
	{
		english: "amount", french: "montant, montants", german: "*betrag", spanish: "importe, monto",
		portuguese: "valor, montante", italian: "importo, importi", dutch: "bedrag",
	},
	{
		english: "salvage", french: "recours", german: "regress, regresse", spanish: "recobros, salvamentos",
		portuguese: "salvados, ressarcimentos", italian: "recuperi", dutch: "verhaal",
	},
	{
		english: "cumulative",
		french:  "cumule, cumules, cumulee, cumulees, cumulatif",
		german:  "kumuliert, kumulierte, kumulativ, schadenstand, schadenstande",
		spanish: "acumulado, acumulados, acumulada, acumuladas",
		italian: "cumulato, cumulati, cumulata",
		dutch:   "cumulatief, cumulatieve",
	},
	{
		english:    "incremental",
		french:     "de l annee, dans l annee, de l exercice, non cumules, non cumule, decumules, incrementaux",
		german:     "zuwachs, zuwachse, inkrementell, inkrementelle",
		spanish:    "incrementales, no acumulados",
		portuguese: "incrementais",
		italian:    "incrementale, incrementali",
		dutch:      "incrementeel, incrementele",
	},
	{
		english: "gross",
		french:  "brut, bruts, brute",
		german:  "brutto",
		spanish: "bruto, brutos",
		italian: "lordo, lordi",
	},
	{english: "net", french: "nets, nette", german: "netto", spanish: "neto, netos", portuguese: "liquido, liquidos"},
	{english: "ceded", french: "cede, cedes", german: "zediert", spanish: "cedido, cedidos", italian: "ceduto, ceduti"},
	{
		english: "factors", french: "coefficient, coefficients, facteur, facteurs", german: "*faktor, *faktoren",
		spanish: "factores", portuguese: "fator, fatores", italian: "fattori, coefficienti", dutch: "*factoren",
	},
	{
		english: "average", french: "moyen, moyenne, par dossier, par sinistre", german: "durchschnitt",
		spanish: "promedio, medio", dutch: "gemiddeld, gemiddelde",
	},
	{
		english: "selected", french: "retenu, retenus, choisi", german: "gewahlt, gewahlte, auswahl",
		spanish: "seleccionado, seleccionados, seleccion", portuguese: "selecionado, selecionados",
		italian: "selezionato, selezionati, scelto", dutch: "gekozen, geselecteerd",
	},
	{
		english: "total",
		french:  "totaux, total general",
		german:  "gesamt, gesamtergebnis",
		italian: "totale",
		dutch:   "totaal",
	},
	{english: "example", french: "exemple", german: "beispiel", spanish: "ejemplo", italian: "esempio"},
	{english: "line", french: "branche, garantie", german: "sparte", spanish: "ramo"},
	{english: "scenario", french: "hypothese", german: "szenario", spanish: "escenario", portuguese: "cenario"},
	{
		english: "currency", french: "devise", german: "wahrung", spanish: "moneda", portuguese: "moeda",
		italian: "valuta",
	},
	{
		english:    "sheet",
		french:     "feuil, feuille",
		german:     "tabelle",
		spanish:    "hoja",
		portuguese: "planilha, folha",
		italian:    "foglio",
		dutch:      "blad",
	},
	{
		english:    "data",
		french:     "donnees",
		german:     "daten",
		spanish:    "datos",
		portuguese: "dados",
		italian:    "dati",
		dutch:      "gegevens",
	},
	{english: "triangle", german: "*dreieck", spanish: "triangulo", italian: "triangolo", dutch: "*driehoek"},
	{
		english:    "row labels",
		french:     "etiquettes de lignes",
		german:     "zeilenbeschriftungen",
		spanish:    "etiquetas de fila",
		portuguese: "rotulos de linha",
		italian:    "etichette di riga",
		dutch:      "rijlabels",
	},
}

// longestForm is the most words that a form has.
const longestForm = 4

// foreignForms gives the English for each form. Those that end compounds are also in compoundEndings.
var foreignForms, compoundEndings = func() (forms map[string]string, endings []string) {
	forms = map[string]string{}
	for _, t := range terms {
		for _, language := range [...]string{t.french, t.german, t.spanish, t.portuguese, t.italian, t.dutch} {
			for form := range strings.SplitSeq(language, ", ") {
				form, ends := strings.CutPrefix(form, "*")
				if ends {
					endings = append(endings, form)
				}
				forms[form] = t.english
			}
		}
	}
	delete(forms, "")
	return forms, endings
}()

var accents = strings.NewReplacer(
	"à", "a", "á", "a", "â", "a", "ã", "a", "ä", "a", "ç", "c", "è", "e", "é", "e", "ê", "e", "ë", "e",
	"ì", "i", "í", "i", "î", "i", "ï", "i", "ñ", "n", "ò", "o", "ó", "o", "ô", "o", "õ", "o", "ö", "o",
	"ù", "u", "ú", "u", "û", "u", "ü", "u", "ß", "ss")

// InEnglish puts the trade's French, German, Spanish, Portuguese, Italian and Dutch words in a heading into
// English: "Règlements cumulés" gives "paid cumulative". A heading with none is given back as it is.
func InEnglish(heading string) string {
	all := words(heading)
	for i, w := range all {
		all[i] = accents.Replace(w)
	}
	var out []string
	translated := false
	for len(all) > 0 {
		english, n := translateStart(all)
		translated = translated || n > 1 || english != all[0]
		out = append(out, english)
		all = all[n:]
	}
	if !translated {
		return heading
	}
	return strings.Join(out, " ")
}

// translateStart translates the longest form that some words start with, and counts its words.
func translateStart(words []string) (english string, n int) {
	for n := min(longestForm, len(words)); n > 0; n-- {
		if english, ok := foreignForms[strings.Join(words[:n], " ")]; ok {
			return english, n
		}
	}
	for _, ending := range compoundEndings {
		if start, ok := strings.CutSuffix(words[0], ending); ok {
			return start + " " + foreignForms[ending], 1
		}
	}
	return words[0], 1
}
