package history

import (
	"slices"
	"strings"
	"unicode"
)

// meaning is a set of things that a header's words say.
type meaning uint32

const (
	saysUnits    meaning = 1 << iota // quantity, pieces
	saysDemand                       // demand, sold
	saysSales                        // units, or else money
	saysAmount                       // more likely money
	saysMoney                        // a price, or a sum of money
	saysAside                        // another number: a stock, a forecast, a weight
	saysReversal                     // returned, cancelled
	saysNumber                       // number of something, or an identifier
	saysCode
	saysName
	saysItem
	saysProduct
	saysPlace
	saysRegion
	saysLabel // a category
	saysPerson
	saysDocument // an order, a receipt
	saysStatus
	saysRemark
	saysDate
	saysDay
	saysWeek
	saysMonth
	saysQuarter
	saysYear
	saysPeriod
	saysLater // of a date: shipped, due
	saysFiller
	saysUnknown // a word that is none of these
	saysTotal   // it is nothing but a total

	saysQuantity = saysUnits | saysDemand | saysSales
	saysTime     = saysDate | saysDay | saysWeek | saysMonth | saysQuarter | saysYear | saysPeriod
)

func (m meaning) any(of meaning) bool { return m&of != 0 }

// vocabulary has English, German, French, Spanish, Italian, Portuguese, Dutch, the Nordic
// languages, Polish, Czech, Turkish, Russian, Japanese, Chinese and Korean.
var vocabulary = func() map[string]meaning {
	all := map[string]meaning{}
	for m, words := range map[meaning]string{
		saysUnits: "quantity quantities qty qnty quant units pieces pcs menge anzahl stück stueck stk stückzahl quantité quantite qté qte cantidad cant unidades " +
			"quantità quantita qtà qta quantidade qtd qtde aantal antal antall määrä ilość ilosc množství počet miktar adet количество кол jumlah kwmeng fkimg lfimg " +
			"数量 數量 個数 个数 点数 件数 販売数 売上数 出荷数 销量 銷量 수량 판매량",
		saysDemand: "demand sold volume usage consumption absatz bedarf nachfrage verbrauch demande demanda vendu vendus vendidas vendidos y actual actuals спрос 需要 需求",
		saysSales:  "sales sale verkauf verkäufe ventes vente ventas venta vendite vendas verkoop sprzedaż продажи count cnt orders transactions items",
		saysAmount: "amount value values amt",
		saysMoney: "price prices preis prix precio prezzo preço preco prijs pris cena fiyat цена revenue turnover umsatz cost costs kosten costo coste cogs margin profit income " +
			"discount discounts rabatt tax taxes vat mwst currency eur usd gbp inr dollars euro money paid payment fee fees freight charge subtotal msrp mrp rrp betrag wert montant " +
			"importe importo valor bedrag сумма стоимость выручка spent netwr rate 単価 单价 單價 価格 价格 金額 金额 売上高 销售额 단가 가격 금액 매출",
		saysAside: "stock inventory onhand hand available bestand balance forecast forecasted predicted prediction plan planned budget target min max minimum maximum mean avg " +
			"average std normalized reorder safety moq lead pack per weight gewicht grams kg age rating score percent pct promo promotion onpromotion holiday flag is " +
			"temperature temp humidity fuel cpi unemployment latitude longitude lat lon ml liters litres gallons daypart posnr weekday dow dayofweek hour minute uom fulfillable remaining open received " +
			"backorder backordered zip postal postcode phone index unnamed row 在庫 库存 재고",
		saysReversal: "return returns returned refund refunds refunded cancel cancelled canceled cancellation void voided storno storniert retoure",
		saysNumber:   "number no nr num nbr nummer numero número numéro",
		saysCode:     "id code key ref codigo código codice kod код series unique コード 番号 编号 编码 코드",
		saysName: "name title description desc descr bezeichnung beschreibung désignation designation libellé nom nombre descripción descrizione descrição nome naam " +
			"omschrijving arktx maktx nazwa název наименование название 名称",
		saysItem: "sku item article artikel artikelnummer artículo articulo articolo artigo material matnr part ean upc gtin asin isbn barcode plu stockcode артикул 品番 品目 货号 품목",
		saysProduct: "product produkt produit producto prodotto produto goods items meal drug medicine towar zboží ürün vara vare tuote товар номенклатура " +
			"品名 商品 製品 产品 產品 상품 제품 품명",
		saysPlace:  "store shop branch warehouse whse location site outlet plant werks lgort depot dc center centre filiale lager magasin tienda sucursal loja negozio магазин склад 店舗 门店 매장",
		saysRegion: "region country city state territory market channel land pays país ville ciudad",
		saysLabel: "category categories subcategory type class group family segment dept department brand make line size color colour variant method mode " +
			"kategorie warengruppe catégorie categoría categoria категория 分類 类别",
		saysPerson: "customer client kunde kunden cliente employee staff cashier clerk user rep salesperson person seller agent manager buyer member vendor supplier " +
			"contact kunnr email gender billing address mitarbeiter verkäufer клиент 顧客 客户 担当 고객",
		saysDocument: "order ordered invoice transaction receipt ticket bill bon beleg auftrag bestellung rechnung commande facture pedido factura document doc vbeln batch lot " +
			"created posting purchase заказ чек 伝票 注文 订单 주문",
		saysStatus:  "status statut estado stato статус 状態 状态 상태",
		saysRemark:  "note notes comment comments remark remarks bemerkung unit einheit 単位 備考",
		saysDate:    "date datum fecha data timestamp datetime ds dt erdat audat fkdat budat dato tarih tanggal дата 日付 日時 年月日 年月 日期 날짜 일자",
		saysDay:     "day tag jour día dia giorno день",
		saysWeek:    "week wk woche kw semaine semana settimana неделя",
		saysMonth:   "month monat mois mes mese mês maand месяц",
		saysQuarter: "quarter qtr quartal trimestre",
		saysYear:    "year yr jahr année annee año ano anno jaar год",
		saysPeriod:  "period periode période periodo time",
		saysLater:   "ship shipped shipping shipment delivery delivered due required requested promised fulfilled updated modified expiry expiration birth launch liefer",
		saysFiller:  "of at the in de del total net gross lineitem weekly daily monthly",
	} {
		for word := range strings.FieldsSeq(words) {
			all[word] |= m
		}
	}
	// One character says too little inside a longer word.
	all["年"], all["月"], all["日"], all["週"], all["周"] = saysYear, saysMonth, saysDay, saysWeek, saysWeek
	return all
}()

// words splits a header at punctuation and at capitals: OrderDate, order_date.
func words(header string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range header {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

var totalWords = strings.Fields("total totals subtotal sum summe gesamt gesamtsumme gesamtergebnis insgesamt somme suma totale totaal average mean итого всего 合計 合计 합계")

// No label of a total is shorter than "sum". The longest leaves room for a word such as "grand" beside it.
const minTotalBytes, maxTotalBytes = 3, 24

// isTotal reports whether a label marks a totals row or column.
func isTotal(label string) bool {
	if len(label) < minTotalBytes || len(label) > maxTotalBytes || isDigit(label[0]) {
		return false
	}
	w := slices.DeleteFunc(words(label), func(word string) bool {
		return word == "grand" || word == "all" || word == "overall" || word == "général" || word == "general"
	})
	return len(w) == 1 && slices.Contains(totalWords, w[0])
}

// meaningOf returns all that a header says.
func meaningOf(header string) (m meaning) {
	if len(header) > 120 {
		return saysUnknown
	} else if isTotal(header) {
		return saysTotal
	}
	all := words(header)
	for _, word := range all {
		// A letter is a word only when it stands alone: y, but not "Product Y".
		if len(word) == 1 && len(all) > 1 {
			m |= saysUnknown
		} else {
			m |= meaningOfWord(word)
		}
	}
	if strings.ContainsAny(header, "$€£¥₹") {
		m |= saysMoney
	}
	if strings.Contains(header, "%") || (m.any(saysDay) && m.any(saysWeek)) {
		m = m&^saysTime | saysAside
	}
	if strings.Contains(header, "(-") {
		m &^= saysReversal // net of them
	}
	if m.any(saysUnits) && slices.Contains(all, "in") {
		m &^= saysRemark | saysAside // Qty in unit of entry
		if slices.Contains(all, "stock") {
			m |= saysAside
		}
	}
	if strings.Contains(header, "#") {
		m |= saysNumber
	}
	if m.any(saysAside) && m.any(saysCode) && slices.Contains(all, "stock") {
		m = m&^saysAside | saysItem
	}
	if m.any(saysRemark) && m.any(saysSales|saysDemand) && slices.Contains(all, "unit") && !m.any(saysMoney) {
		m = m&^saysRemark | saysUnits // unit sales
	}
	return m
}

// meaningOfWord reads words that were run together too: ORDERDATE, Verkaufsmenge, 商品名.
func meaningOfWord(word string) meaning {
	if m, known := vocabulary[word]; known {
		return m
	}
	letters := []rune(word)
	if unicode.In(letters[0], unicode.Han, unicode.Hangul, unicode.Katakana, unicode.Hiragana) {
		var m meaning
		for from := range letters {
			for to := from + 2; to <= min(len(letters), from+4); to++ {
				m |= vocabulary[string(letters[from:to])]
			}
		}
		if m == 0 && strings.HasSuffix(word, "日") {
			return saysDate
		}
		return m | saysUnknown*meaning(count(m == 0))
	}
	for cut := len(letters) - 2; cut >= 3 && len(letters) <= 30; cut-- {
		if head, known := vocabulary[string(letters[:cut])]; known {
			if tail := meaningOfWord(string(letters[cut:])); !tail.any(saysUnknown) {
				return head | tail
			}
		}
	}
	// In a compound the last part says what it is.
	for cut := 3; cut <= len(letters)-5; cut++ {
		if tail := vocabulary[string(letters[cut:])]; tail.any(saysUnits | saysMoney | saysDate | saysNumber | saysName) {
			return tail | saysUnknown
		}
	}
	return saysUnknown
}
