// Package xlsx reads the sheets of an xlsx workbook as rows of cells.
//
// A workbook is a zip archive of XML parts. What its sheets share, the strings and the number formats, is read when
// it is opened, and a sheet is streamed. Damage is always an error, and never an early end of the rows.
package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"example.com/stocktake.git/internal/textfile"
)

// Limits on one workbook. The archive is held in memory, and a small one can unpack to any size.
const (
	maxArchiveBytes  = 64 << 20
	maxUnpackedBytes = 512 << 20
)

// Workbook is what the sheets of an xlsx archive share.
type Workbook struct {
	Sheets []Sheet

	parts   map[string]*zip.File // by partKey
	clean   func(string) string
	strings []string
	formats []numberFormat // by style

	from1904     bool
	wantsRecalc  bool // its writer asks that the formulas be calculated on opening
	hasCalcChain bool // which a spreadsheet program leaves when it has calculated them
}

// Sheet is one of a workbook's sheets.
type Sheet struct {
	Name    string
	Visible bool
	part    string
}

// sheetEntry is a sheet as the workbook's main part lists it.
type sheetEntry struct {
	Name     string `xml:"name,attr"`
	State    string `xml:"state,attr"`
	Relation string `xml:"id,attr"`
}

func (s Sheet) damaged(cause error) error {
	return fmt.Errorf("the sheet %q is damaged (%w); export it again", s.Name, cause)
}

// relation links one part of the archive to another.
type relation struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// Open reads a workbook's archive. Every string in its cells is passed through clean.
func Open(input io.Reader, clean func(string) string) (*Workbook, error) {
	data, err := io.ReadAll(textfile.Limit(input, maxArchiveBytes))
	if err != nil {
		return nil, err
	}
	const unreadable = "this is not a readable xlsx workbook: %w"
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf(unreadable, err)
	}
	b := &Workbook{parts: map[string]*zip.File{}, clean: clean}
	var unpacked float64 // archive/zip holds each part to the size that it declares
	for _, part := range archive.File {
		unpacked += float64(part.UncompressedSize64)
		b.parts[partKey(part.Name)] = part
	}
	if unpacked > maxUnpackedBytes {
		return nil, fmt.Errorf("the workbook unpacks to %.0f MB; the limit is %d MB. Save it as CSV",
			unpacked/(1<<20), maxUnpackedBytes>>20)
	}
	if err := b.readParts(); err != nil {
		return nil, fmt.Errorf(unreadable, err)
	}
	return b, nil
}

// partKey allows for writers that vary the case and the slashes of a name.
func partKey(name string) string {
	return strings.ToLower(path.Join("/", strings.ReplaceAll(name, `\`, "/")))
}

func (b *Workbook) readParts() error {
	top, err := b.relations("")
	if err != nil {
		return err
	}
	main := b.related(top, "officeDocument", "xl/workbook.xml")
	if main == "" {
		return errors.New("the archive holds no workbook")
	}
	var contents struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []sheetEntry `xml:"sheets>sheet"`
	}
	if err := b.decode(main, func(d *xml.Decoder) error { return d.Decode(&contents) }); err != nil {
		return err
	}
	links, err := b.relations(main)
	if err != nil {
		return err
	}
	if err := b.addSheets(contents.Sheets, links); err != nil {
		return err
	}
	b.from1904 = contents.Properties.From1904
	b.wantsRecalc = contents.Calculation.OnLoad
	b.hasCalcChain = b.parts[b.related(links, "calcChain", "xl/calcChain.xml")] != nil
	if part := b.related(links, "styles", "xl/styles.xml"); part != "" {
		if err := b.decode(part, b.readFormats); err != nil {
			return err
		}
	}
	// Some writers link a table of strings that they leave out. A cell that needs it is refused.
	if part := b.related(links, "sharedStrings", "xl/sharedStrings.xml"); b.parts[part] != nil {
		return b.decode(part, b.readStrings)
	}
	return nil
}

// addSheets finds the part of each sheet.
func (b *Workbook) addSheets(entries []sheetEntry, links []relation) error {
	targets := map[string]string{}
	for _, link := range links {
		targets[link.ID] = link.Target
	}
	taken := map[string]bool{"": true}
	for _, entry := range entries {
		part := targets[entry.Relation]
		if taken[part] && entry.Relation != "" { // an old macro module is listed with no part
			return fmt.Errorf("the sheet %q has no part of its own", entry.Name)
		}
		taken[part] = true
		visible := entry.State == "" || entry.State == "visible"
		b.Sheets = append(b.Sheets, Sheet{Name: entry.Name, Visible: visible, part: part})
	}
	return nil
}

// relations returns a part's links, with their targets as keys of parts.
func (b *Workbook) relations(part string) ([]relation, error) {
	folder, name := path.Split(part)
	var list struct {
		Links []relation `xml:"Relationship"`
	}
	err := b.decode(partKey(folder+"_rels/"+name+".rels"), func(d *xml.Decoder) error { return d.Decode(&list) })
	for i, link := range list.Links {
		if !path.IsAbs(link.Target) {
			link.Target = folder + link.Target
		}
		list.Links[i].Target = partKey(link.Target)
	}
	return list.Links, err
}

// related returns the linked part of a kind, or else the usual one, or else "".
func (b *Workbook) related(links []relation, kind, usual string) string {
	for _, link := range links {
		if path.Base(link.Type) == kind {
			return link.Target
		}
	}
	if key := partKey(usual); b.parts[key] != nil {
		return key
	}
	return ""
}

func (b *Workbook) open(part string) (io.ReadCloser, error) {
	if file := b.parts[part]; file != nil {
		return file.Open()
	}
	return nil, errors.New("its part of the archive is missing")
}

func (b *Workbook) decode(part string, read func(*xml.Decoder) error) error {
	input, err := b.open(part)
	if err == nil {
		err = read(newXMLDecoder(input))
		_, rest := io.Copy(io.Discard, input) // the checksum is tested at the end
		err = cmp.Or(err, rest, input.Close())
	}
	if err != nil {
		return fmt.Errorf("%.80q: %w", strings.TrimPrefix(part, "/"), err)
	}
	return nil
}

func newXMLDecoder(input io.Reader) *xml.Decoder {
	d := xml.NewDecoder(input)
	d.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		encoding, err := htmlindex.Get(label)
		if err != nil {
			return nil, err
		}
		return encoding.NewDecoder().Reader(input), nil
	}
	return d
}

func (b *Workbook) readStrings(d *xml.Decoder) error {
	for {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
			text, err := readRichText(d)
			if err != nil {
				return err
			}
			b.strings = append(b.strings, b.storedText(text))
		}
	}
}

// SheetNames returns the names of all sheets, in order.
func (b *Workbook) SheetNames() (names []string) {
	for _, sheet := range b.Sheets {
		names = append(names, sheet.Name)
	}
	return names
}

// SerialOffset is the days to add to one of the workbook's date serials, so that it counts from 1899-12-30.
func (b *Workbook) SerialOffset() int {
	if b.from1904 {
		return daysTo1904
	}
	return 0
}
