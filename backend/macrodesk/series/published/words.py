"""The words that tables are headed with, in the languages of the banks and their sources."""

import re
import unicodedata
from functools import lru_cache

_PLAIN = str.maketrans(
    "ıəيىكةё۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩–—−‐‑",
    "ieییکهе01234567890123456789-----",
    "\u200b\u200c\u200e\u200f\u202a\u202b\u202c\ufeff",
)


@lru_cache(maxsize=100_000)
def fold(text: str) -> str:
    """Lower case with no accents, and with ASCII digits and dashes."""
    if text.isascii():
        return text.lower()
    parts = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN))
    return "".join(part for part in parts if not unicodedata.combining(part)).translate(_PLAIN)


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", fold(text))


def _set(words: str) -> frozenset[str]:
    return frozenset(fold(words).split())


def _numbered(*lists: str) -> dict[str, int]:
    return {word: n for words in lists for n, word in enumerate(fold(words).split(), 1)}


def _with_abbreviations(names: dict[str, int]) -> dict[str, int]:
    meanings: dict[str, set[int]] = {}
    for name, number in names.items():
        for length in range(3, min(len(name), 6)):
            meanings.setdefault(name[:length], set()).add(number)
    return {short: min(each) for short, each in meanings.items() if len(each) == 1} | names


MONTHS = _with_abbreviations(
    _numbered(
        "january february march april may june july august september october november december",
        "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
        "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
        "yanvar fevral mart aprel may iyun iyul avqust sentyabr oktyabr noyabr dekabr",
        "yan fev mar apr may iyn iyl avq sen okt noy dek",
        "қаңтар ақпан наурыз сәуір мамыр маусым шілде тамыз қыркүйек қазан қараша желтоқсан",
        "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
        "januar februar märz april mai juni juli august september oktober november dezember",
        "jänner feb mrz",
        "januar februar marts april maj juni juli augusti september oktober november desember",
        "januari februari maart april mei juni juli augustus september oktober november december",
        "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre",
        "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
        "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
        "ژانویه فوریه مارس آوریل مه ژوئن ژوئیه اوت سپتامبر اکتبر نوامبر دسامبر",
        "يناير فبراير مارس أبريل مايو يونيو يوليو أغسطس سبتمبر أكتوبر نوفمبر ديسمبر",
    )
)
HIJRI_MONTHS = _numbered(
    "فروردین اردیبهشت خرداد تیر مرداد شهریور مهر آبان آذر دی بهمن اسفند",
    "farvardin ordibehesht khordad tir mordad shahrivar mehr aban azar dey bahman esfand",
) | {fold("امرداد"): 5, "amordad": 5, "day": 10}
HIJRI_SEASONS = _numbered("بهار تابستان پاییز زمستان", "bahar tabestan پائیز zemestan")
ORDINALS = _numbered(
    "first second third fourth",
    "первый второй третий четвертый",
    "первое второе",
    "birinci ikinci üçüncü dördüncü",
    "اول دوم سوم چهارم",
)
ROMAN = _numbered("i ii iii iv v vi vii viii ix x xi xii")

QUARTER = _set(
    "q qtr qr quarter quarters quartal kv kw кв кварт квартал квартала кварталы rüb rübü rüblər "
    "тоқсан çeyrek ç trimestre trim t k к r فصل الربع vierteljahr vj"
)
MONTH = _set("m м month месяц мес ay ай monat mois mes ماه")
MONTHS_TO_DATE = _set("months месяца месяцев месяцы aylıq aylar ayı ماهه")
HALF = _set(
    "h s b half halbjahr полугодие полугодия полугод полуг пг yarımil yarımillik semester semestre"
)
YEAR = _set(
    "y a yr fy cy year years annual г гг год года году годы il ili ilin illər illik yıl yılı ж жыл "
    "жылғы jahr année año anno ano سال"
)
# They may stand in a period's label and add nothing to it.
FILLERS = _set(
    "of the de del st nd rd th er e p f ci cı cu cü inci nci й ый ой ий за на в est prel prov "
    "proj оценка прогноз факт سه"
)

DAY = _set("day день gün tag jour روز")
_TIME = _set(
    "date dates period periods time timestamp obs observation sasdate datetime дата период "
    "периоды месяцы tarix dövr dövrlər aylar tarih dönem datum zeit zeitraum période fecha periodo "
    "تاریخ دوره кезең"
)
TIME = (YEAR | QUARTER | MONTH | DAY | _TIME) - _set("y a t k к r q m м г ж ç")
BY_PERIOD = _set("by по кварталам месяцам üzrə")
VINTAGE = _set("vintage realtime release released edition published publication asof выпуск")
UPDATE = _set("update updated modified revised обновления base")
TOTAL = _set(
    "total totals sum average avg mean annual ann year årsgjennomsnitt итого всего среднем год "
    "cəmi yekun il illik "
    "toplam insgesamt jahr جمع کل سال"
)
VALUE = _set("value values obsvalue val amount значение dəyər değer wert valeur valor مقدار")
UNIT = _set("unit units uom единица ед изм измерения ölçü vahidi vahid birim einheit واحد")
MNEMONIC = _set("mnemonic mnemonics sourcekey cdid ticker")
CODE = MNEMONIC | _set("code codes id key код kod kodu کد")
NAME = _set("name names variable variables series наименование название ad adı نام")
INDICATOR = _set(
    "indicator indicators series variable variables subject item concept показатель показатели "
    "göstərici göstəricilər شاخص متغیر"
)
PLACE = _set("country region area geo location economy страна регион ölkə ülke land کشور استان")
# A column under one of these says something about a value, and not which series it is of.
ATTRIBUTE = UNIT | _set(
    "status flag flags note notes footnote footnotes comment comments source attribute scale "
    "decimals mult conf description frequency freq symbol примечание источник qeyd mənbə"
)
SCALES = _set(
    "k m mn mln mio million millions b bn bln billion billions trn trillion th ths thousand "
    "thousands тыс млн млрд трлн min milyon mlrd milyard هزار میلیون میلیارد"
)
CURRENCIES = _set(
    "usd eur gbp azn kzt irr rub try dollar dollars euro manat tenge rial rials руб рублей долл "
    "тенге манат ریال تومان"
)
_MEASURES = _set(
    "in of per a at percent percentage pct index points ratio rate us lcu current constant prices "
    "bbl barrel barrels mt kg ton tons tonnes mmbtu persons units year pa sa nsa в процентах "
    "индекс чел сша faiz faizlə nəfər درصد"
)
UNITS = SCALES | CURRENCIES | _MEASURES
SHEET = _set("sheet table tab data лист таблица vərəq cədvəl sayfa tabelle feuil")
NO_DATA_SHEETS = _set(
    "index contents notes note metadata readme info information description legend footnotes "
    "summary "
    "structure flags sources содержание метаданные пояснения обозначения mündəricat"
)


def is_about(heading: str, topic: frozenset[str]) -> bool:
    return not topic.isdisjoint(words_of(heading))


def is_time_heading(heading: str) -> bool:
    """Such as 'Date' or 'Year, month', and not 'Change on last year'."""
    found = words_of(heading.partition("(")[0])
    named = sum(word in TIME for word in found)
    return named > 0 and 2 * named >= len(found) and not is_about(heading, VALUE | ATTRIBUTE)


def is_near_month(word: str) -> bool:
    """One slip away from a month's name: a letter wrong, left out or added, or two swapped."""
    shorter = {word[:i] + word[i + 1 :] for i in range(len(word))} | {word}
    near = (name for name in MONTHS if abs(len(name) - len(word)) < 2 and name[0] == word[0])
    return any(
        shorter & ({name[:i] + name[i + 1 :] for i in range(len(name))} | {name}) for name in near
    )


def is_unit(text: str) -> bool:
    found = words_of(text)
    return set(found) <= UNITS and bool(found or re.search(r"[%$€£₼₽₸]|= ?100", text))
