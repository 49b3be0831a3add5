package textfile_test

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/htmlindex"
	"pgregory.net/rapid"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/internal/textfile"
)

func encode(name, text string) string {
	return Must(Must(htmlindex.Get(name)).NewEncoder().String(text))
}

func decode(file, name string) (string, error) {
	reader, err := textfile.Decode(strings.NewReader(file), 1<<30, name)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(reader)
	return string(text), err
}

var wordLists = []struct{ encoding, words string }{
	{"windows-1252", "Käse crème £ € ° Größe Müsli Äpfel Öl Weißbier KÄSE Bœuf pâté à Gruyère pêche maïs goût Île Éclair CRÈME jalapeño Piña ¿Qué? azúcar " +
		"pão limões maçã açúcar caffè tiramisù più Smørrebrød blåbær øl æble räksmörgås päärynä jäätelö m² m³ ½ ¼ 20°C Ø12 5µm 3×4 nº Kellogg’s “Best” Brand® Café™ – £5 ±2 «été»"},
	{"windows-1250", "mąka łyżka żółty śmietana jabłko mięso pieczeń ołówek książka gwóźdź masło Ręcznik"},
	{"windows-1250", "čokoláda příbor mléko těstoviny kuře hřebík sůl máslo žárovka Řízek čaj šroub"},
	{"windows-1250", "tejföl szőlő gyűrű kenyér fűszer tükör csővezeték hűtő sütő kávé"},
	{"windows-1250", "brânză pâine făină cămaşă ţelină zahăr mătură roşii căpşuni ouă"},
	{"windows-1251", "молоко Хлеб сыр чай Гвозди МАСЛО сахар тарелка яблоки Шуруп кофе рис подшипник Кількість"},
	{"koi8-r", "молоко Хлеб сыр чай Гвозди МАСЛО сахар тарелка яблоки Шуруп кофе рис подшипник"},
	{"ibm866", "молоко Хлеб сыр чай Гвозди МАСЛО сахар тарелка яблоки Шуруп"},
	{"windows-1253", "γάλα Ψωμί τυρί καφές ζάχαρη ΕΛΑΙΟΛΑΔΟ πιάτο μέλι ντομάτες ποσότητα"},
	{"windows-1254", "yoğurt şeker fındık çay ayakkabı Kaşık İncir tereyağı pirinç ışık"},
	{"windows-1257", "sūris dešra kiaušiniai grietinė ąžuolas ābols ķirsis tēja sviestmaizīte vīns"},
	{"windows-1255", "חלב לחם גבינה סוכר שמן תפוחים צלחת עגבניות קפה כמות"},
	{"windows-1256", "حليب خبز جبنة سكر زيت تفاح طبق قهوة الكمية شاي"},
	{"windows-874", "นมสด ขนมปัง น้ำตาล กาแฟ ข้าวสาร จำนวน สินค้า ไข่ไก่ เกลือ สบู่"},
	{"shift_jis", "木の皿 りんご 牛乳 醤油 ボールペン 緑茶 歯ブラシ 鉛筆 冷蔵庫 数量 ｺｰﾋｰ 塩 弁当 Tシャツ"},
	{"euc-jp", "木の皿 りんご 牛乳 醤油 ボールペン 緑茶 歯ブラシ 鉛筆 冷蔵庫 数量 塩 弁当 Tシャツ"},
	{"gbk", "苹果 牛奶 酱油 圆珠笔 绿茶 牙刷 螺丝刀 冰箱 数量 矿泉水 盐 方便面 T恤 轴承"},
	{"big5", "蘋果 牛奶 醬油 原子筆 綠茶 牙刷 螺絲起子 冰箱 數量 礦泉水 鹽 泡麵 T恤 軸承"},
	{"euc-kr", "사과 우유 간장 볼펜 녹차 칫솔 드라이버 냉장고 수량 생수 쌀 라면 티셔츠 베어링"},
	{"windows-1252", "Brötchen Stück Süßigkeiten Gemüse Würstchen Rührei Maß crêpe château boîte flûte Noël côte façade théière Pâtes fraîche mûre bière " +
		"champiñón año jamón lápiz cigüeña feijão avelã pêssego côco coração ragù perché città rødgrød smør kjøtt ägg mjölk knäckebröd België ruïne N°5 10€ mm² xØ8 1ª Levi´s"},
	{"windows-1250", "gęś śruba wkręt płyn pomarańcze żel wędlina herbatą ogórek"},
	{"windows-1251", "Товар гречка Колбаса мыло ведро лампа Кабель соль яйца БУМАГА ручка носки"},
	{"shift_jis", "商品 豆腐 洗剤 おにぎり 電池 タオル 味噌 靴下 納豆 封筒"},
	{"euc-jp", "商品 豆腐 洗剤 おにぎり 電池 タオル 味噌 靴下 納豆 封筒"},
	{"gbk", "商品 豆腐 洗衣粉 饺子 电池 毛巾 啤酒 袜子 橡皮 信封"},
	{"big5", "商品 豆腐 洗衣粉 餃子 電池 毛巾 啤酒 襪子 橡皮 信封"},
	{"euc-kr", "상품 두부 세제 만두 건전지 수건 맥주 양말 지우개 봉투"},
}

func rows(words []string) string {
	return "date,item,qty\n2024-01-01," + strings.Join(words, ",4\n2024-01-01,") + ",5\n"
}

// A file whose only word is one of these is misread: the bytes are also valid
// UTF-8, or pass for Western spelling (sûris, ÆQ, wkrêt, ¿el).
var lookAlikes = []string{"ibm866 чай", "euc-jp 納豆", "windows-1257 sūris", "big5 鹽", "windows-1250 wkręt", "windows-1250 żel"}

// A short file that is not Western may be refused, with the right reading on offer.
func TestDetection(t *testing.T) {
	for _, size := range []int{1, 2, 3, 5, 100} {
		var right, refused, wrong int
		for _, list := range wordLists {
			words := strings.Fields(list.words)
			for start := range max(1, len(words)-size+1) {
				text := rows(words[start:min(start+size, len(words))])
				file := encode(list.encoding, text)
				got, err := decode(file, "")
				doubt, doubted := errors.AsType[*textfile.DoubtError](err)
				switch {
				case got == text:
					right++
				case doubted && size < 5 && list.encoding != "windows-1252":
					refused++
					if !slices.ContainsFunc(doubt.Readings, func(r textfile.Reading) bool { got, _ := decode(file, r.Name); return got == text }) {
						t.Errorf("%s is not offered: %v", list.encoding, err)
					}
				case size == 1 && slices.Contains(lookAlikes, list.encoding+" "+words[start]):
					wrong++
				default:
					t.Errorf("%s %q: %q, %v", list.encoding, words[start:min(start+size, len(words))], got, err)
				}
			}
		}
		t.Logf("%d words: %d right, %d refused, %d wrong", size, right, refused, wrong)
	}
}

func TestEvidenceFarIntoTheFile(t *testing.T) {
	filler := strings.Repeat("2024-01-01,bolt,4\n", 1<<20/18)
	russian, polish := rows(strings.Fields("рис молоко Хлеб сахар")), rows(strings.Fields("mąka łyżka żółty śmietana"))
	for name, c := range map[string]struct{ file, want string }{
		"late":            {filler + filler + encode("cp1251", russian), filler + filler + russian},
		"at a block edge": {filler[45:] + encode("cp1251", russian), filler[45:] + russian},
		"same so far":     {"\xf3smy\n" + filler + encode("cp1250", polish), "ósmy\n" + filler + polish},
		"strays":          {russian + "K\xe4se\n" + filler + "\xa35\n", russian + "Käse\n" + filler + "£5\n"},
		"late stray":      {"\ufeff" + russian + filler + "Caf\xe9\n", russian + filler + "Café\n"},
		"odd stray":       {russian + filler + "a\xff b\xacc\n", russian + filler + "aÿ b¬c\n"},
		"contradicted":    {"cr\xe8me\n" + filler + encode("cp1251", russian), ""},
		"mixed":           {russian + encode("cp1251", russian), ""},
		"mixed late":      {russian + filler + encode("cp1251", russian), ""},
	} {
		got, err := decode(c.file, "")
		if _, doubted := errors.AsType[*textfile.DoubtError](err); doubted != (c.want == "") || (!doubted && got != c.want) {
			t.Errorf("%s: %q, %v", name, got[max(0, len(got)-60):], err)
		}
	}
}

func TestNamedEncodings(t *testing.T) {
	for name, c := range map[string][2]string{
		"cp932": {"\x96\xd8", "木"}, "Shift-JIS": {"\x96\xd8", "木"}, "CP1251": {"\xe4", "д"}, "win-1251": {"\xe4", "д"},
		"latin1": {"\xe4", "ä"}, "latin-1": {"\xe4", "ä"}, "cp437": {"\x84", "ä"}, "cp850": {"\x84", "ä"}, "mac_roman": {"\x8a", "ä"},
		"cp936": {"\xb2\xe8", "茶"}, "cp949": {"\xbd\xd2", "쌀"}, "utf8": {"ä\ufffd", "ä\ufffd"}, "utf-16be": {"\x67\x28", "木"},
		"utf-32": {"\x28\x67\x00\x00", "木"}, "iso8859_2": {"\xb1", "ą"}, "koi8-r": {"\ufeffä", "ä"},
	} {
		if got, err := decode(c[0], name); got != c[1] || err != nil {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
	for name, want := range map[string]error{
		"klingon": textfile.ErrUnknownEncoding, "iso-2022-kr": textfile.ErrUnknownEncoding, "utf-7": textfile.ErrUnknownEncoding,
		"utf-8": textfile.ErrInvalid, "sjis": textfile.ErrInvalid,
	} {
		if _, err := decode("a\x96\n", name); !errors.Is(err, want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// One byte at a time never takes the fast path.
func TestFastPathChangesNothing(t *testing.T) {
	pieces := rapid.SliceOf(rapid.SampledFrom([]string{"a", "some text", "\r", "\n", "\x0c", "\x1a", "\x1b", "\ufeff", "ä", "\xe4", "木"}))
	rapid.Check(t, func(t *rapid.T) {
		text := "ab" + strings.Join(pieces.Draw(t, "pieces"), "")
		fast := Must(io.ReadAll(textfile.NewReader(strings.NewReader(text), 1<<20)))
		slow := Must(io.ReadAll(textfile.NewReader(iotest.OneByteReader(strings.NewReader(text)), 1<<20)))
		if string(fast) != string(slow) {
			t.Fatalf("%q, not %q", fast, slow)
		}
	})
}
