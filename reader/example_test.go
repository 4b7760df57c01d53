package reader_test

import (
	"fmt"
	"log"

	"github.com/exhibit/exhibit/reader"
)

func ExampleRead() {
	const text = `Tail;1,05

Cumulative paid losses
Accident year;12;24
2024;1.204,5;3.014
2025;1.330
Total;2.534,5;3.014
`
	book, err := reader.Read("auto.csv", []byte(text), reader.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sheet := book.Sheets[0]
	fmt.Println(sheet.Params[0].Label, sheet.Params[0].Value.Number)
	table := sheet.Tables[0]
	fmt.Println(table.Kind, table.Range(), table.Len(), table.Cell(1, 1).Number)
	// Output:
	// Tail 1.05
	// triangle A4:C7 2 1330
}
