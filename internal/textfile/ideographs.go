package textfile

import (
	"strings"
	"unicode"

	"golang.org/x/text/encoding"
)

// ideographs is a script of two bytes a character. Each national standard puts
// its everyday characters in a first block of codes, and rarer ones in a second.
type ideographs struct {
	encoding                      encoding.Encoding
	first, lastEveryday, lastRare int
	japanese                      bool
}

// The characters that trade and daily life use most, in all their forms.
const (
	commonHan = "的一是不了人在有中大小上下个個年月日时時间間期周週数數量品名商产產货貨号號码碼编編单單价價格金额額销銷售库庫存计計合总總类類型规規" +
		"部分店门門市场場公司业業工厂廠用品物料件包装裝箱袋瓶罐盒杯碗盘盤皿壶壺锅鍋刀片条條张張支本台套双雙只块塊粒克斤升米尺寸" +
		"水火木土石山川海天地花草叶葉果子实實菜茶酒油盐鹽糖醋酱醬奶乳牛羊猪豬豚鸡雞鶏鸭鴨鱼魚虾蝦肉蛋卵豆麦麥面麵麺粉饭飯饼餅汤湯汁味香甜辣" +
		"红紅赤黄黃绿綠緑蓝藍青白黑黒紫色新老古生鲜鮮干乾冷热熱冻凍高低长長短多少全半特优優精美好原清纯純无無" +
		"电電机機器具车車线線管板钢鋼铁鐵鉄铜銅银銀纸紙笔筆书書布衣服裤褲鞋靴帽袜毛巾皮棉丝絲胶膠塑玻璃灯燈床桌椅" +
		"手头頭口牙发髮身心洗护護药藥薬液剂劑食饮飲家房室学學文化国國东東西南北京男女儿兒童动動力气氣光明自行出入内內外前后後" +
		"二三四五六七八九十百千万萬元円和成方式制製加平正通常标標准準主要可以为為会會社来來开開关關售売買买卖賣付番仕注受配送客野材"
	commonHangul = "가각간갈감갑강개객거건검게격결경계고곡골공과관광교구국군굴권귀그근글금급기긴김까깨나날남납내냉너네넥노녹농누뉴느는늘능니" +
		"다단달담닭당대더데도독돈동돼된두드든들등디따딸땅떡라락란람랑래량러런럼레렌력련렬로록론료루류르른를름리린림립마막만말맛망매맥머먹멀메면명모목몬무묵문물미민밀" +
		"바박반받발밤밥방배백버번벌법베변별병보복본볼봉부북분불브블비빈빵사산살삼상새색생샴서석선설성세센셔소속손송쇠수숙순술슈스습시식신실심쌀" +
		"아악안알액야약양어언얼업없에엔여역연열염엽영예오옥온올옷와완외요용우운울원월위유육으은을음의이인일입있자작잔장재저적전절점접정제조족종좌주죽중즈즙증지직진질집짜" +
		"차참창채책처천철청체초총추축출충츠치침카칼캔커컵케코콘콜콩쿠크키타탄탈탕태택터테토통트특티파판팔팩퍼페편평포표푸품풍프플피필하학한할함합항해행향허현형호홍화확환활황회후휴흑희"
)

func (s ideographs) spell(letters []rune) (total score) {
	for i, r := range letters {
		total.add(s.character(r))
		if i > 0 && isASCIILetter(r) != isASCIILetter(letters[i-1]) {
			total.cost += letterCost
		}
	}
	return total
}

func (s ideographs) character(r rune) score {
	const kana, halfWidthKana, common, everyday, rare = 4.5, 4.2, 6.0, 9.0, 12.0
	switch {
	case isASCIILetter(r):
		return score{cost: letterCost}
	case r >= 'Ａ' && r <= 'ｚ':
		return score{cost: common}
	case s.japanese && r >= 'ｦ' && r <= 'ﾟ':
		return score{cost: halfWidthKana}
	case s.japanese && (unicode.In(r, unicode.Hiragana, unicode.Katakana) || r == 'ー' || r == '々'):
		return score{cost: kana}
	}
	if encoded, err := s.encoding.NewEncoder().String(string(r)); err == nil && len(encoded) == 2 {
		code := int(encoded[0])<<8 | int(encoded[1])
		// GBK and the Korean code page add their rarest characters between the rows.
		added := s.first&0xff == 0xa1 && encoded[1] < 0xa1
		switch {
		case code < s.first || code > s.lastRare || added:
		case code > s.lastEveryday:
			return score{cost: rare}
		case strings.ContainsRune(commonHan, r), strings.ContainsRune(commonHangul, r):
			return score{cost: common}
		case unicode.Is(unicode.Hangul, r): // a few hundred syllables make nearly all of Korean
			return score{cost: rare}
		default:
			return score{cost: everyday}
		}
	}
	return score{cost: common, faults: 1}
}
