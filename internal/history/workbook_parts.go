package history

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
)

// workbook is what the sheets of an xlsx archive share.
type workbook struct {
	parts   map[string]*zip.File // by partKey
	sheets  []worksheet
	strings []string
	formats []numberFormat // by style

	from1904     bool
	wantsRecalc  bool // its writer asks that the formulas be calculated on opening
	hasCalcChain bool // which a spreadsheet program leaves when it has calculated them
}

type worksheet struct {
	Name     string `xml:"name,attr"`
	State    string `xml:"state,attr"`
	Relation string `xml:"id,attr"`
	part     string
}

func (s worksheet) damaged(cause error) error {
	return fmt.Errorf("the sheet %q is damaged (%w); export it again", s.Name, cause)
}

// relation links one part of the archive to another.
type relation struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

func readWorkbook(data []byte) (*workbook, error) {
	const unreadable = "this is not a readable xlsx workbook: %w"
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf(unreadable, err)
	}
	b := &workbook{parts: map[string]*zip.File{}}
	var unpacked float64 // archive/zip holds each part to the size that it declares
	for _, part := range archive.File {
		unpacked += float64(part.UncompressedSize64)
		b.parts[partKey(part.Name)] = part
	}
	if unpacked > maxUnpackedBytes {
		return nil, fmt.Errorf("the workbook unpacks to %.0f MB; the limit is %d MB. Save it as CSV", unpacked/(1<<20), maxUnpackedBytes>>20)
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

func (b *workbook) readParts() error {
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
		Sheets []worksheet `xml:"sheets>sheet"`
	}
	if err := b.decode(main, func(d *xml.Decoder) error { return d.Decode(&contents) }); err != nil {
		return err
	}
	links, err := b.relations(main)
	if err != nil {
		return err
	}
	targets := map[string]string{}
	for _, link := range links {
		targets[link.ID] = link.Target
	}
	taken := map[string]bool{"": true}
	for _, sheet := range contents.Sheets {
		sheet.part = targets[sheet.Relation]
		if taken[sheet.part] && sheet.Relation != "" { // an old macro module is listed with no part
			return fmt.Errorf("the sheet %q has no part of its own", sheet.Name)
		}
		taken[sheet.part] = true
		b.sheets = append(b.sheets, sheet)
	}
	b.from1904, b.wantsRecalc = contents.Properties.From1904, contents.Calculation.OnLoad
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

// relations returns a part's links, with their targets as keys of parts.
func (b *workbook) relations(part string) ([]relation, error) {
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
func (b *workbook) related(links []relation, kind, usual string) string {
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

func (b *workbook) open(part string) (io.ReadCloser, error) {
	if file := b.parts[part]; file != nil {
		return file.Open()
	}
	return nil, errors.New("its part of the archive is missing")
}

func (b *workbook) decode(part string, read func(*xml.Decoder) error) error {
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

func (b *workbook) readStrings(d *xml.Decoder) error {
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
			b.strings = append(b.strings, storedText(text))
		}
	}
}

func (b *workbook) sheetNames() (names []string) {
	for _, sheet := range b.sheets {
		names = append(names, sheet.Name)
	}
	return names
}
