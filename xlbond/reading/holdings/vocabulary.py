"""The words of brokers' reports, as data. In each table, the first pattern that fits wins."""

import re
from collections.abc import Mapping
from enum import Enum, auto
from functools import lru_cache
from typing import TypeVar

from xlbond.locale import say
from xlbond.reading.holdings.assets import Asset

T = TypeVar("T")


class Content(Enum):
    """What a column holds."""

    CODE = auto()
    FIGI = auto()
    NAME = auto()
    ISSUER = auto()
    TYPE = auto()
    BOOK = auto()
    DATE = auto()
    SIDE = auto()
    QUANTITY = auto()
    PRICE = auto()
    NOMINAL = auto()
    VALUE = auto()
    NKD = auto()
    OTHER = auto()  # known, and of no use here


class Moment(Enum):
    """Which of a position's figures a column holds."""

    PLANNED = auto()
    PART = auto()  # blocked, pledged or free
    INCOMING = auto()
    OUTGOING = auto()
    CHANGE = auto()
    OPENING = auto()
    CLOSING = auto()
    AT_PURCHASE = auto()


class Subject(Enum):
    """What a table lists."""

    BALANCES = say("balances")
    DEALS = say("deals")
    LOANS = say("loans and repo")
    DERIVATIVES = say("derivatives")
    MARGIN = say("margin and collateral")
    PAYMENTS = say("cash and payments")
    MOVEMENTS = say("movements of securities")
    DIRECTORY = say("a list of securities with no quantities")
    OPENING = say("opening balances")
    PLANNED = say("planned balances")
    NOT_HELD = say("orders, notices or closed positions")
    REDEEMED = say("redeemed bonds")
    UNCLEAR = say("rows under no heading")


def _patterns(words: Mapping[T, str]) -> list[tuple[T, re.Pattern[str]]]:
    return [(meaning, re.compile(pattern)) for meaning, pattern in words.items()]


CONTENTS = [
    *_patterns(
        {
            Content.FIGI: r"figi",
            Content.OTHER: r"^валюта|^currency|^доля|^вес\b|^курс|^ставка|^срок|доходност|"
            r"^№( п.?п)?$|^номер( сделки| заявки| операции)?$|^(торговая )?площадка|^место|^рынок|"
            r"^(суб)?счет|^раздел|^примечан|^коммент|комисси|^лот\b|в лоте|прибыл|результат|"
            r"переоцен|купонов|\bдней\b|коэфф|дисконт|прописью|(до|после) операции|в обращении|"
            r"в выпуске|голосов|\bid$|\bcurr(ency)?( code)?$|в эмиссии|^остаток лимита|"
            r"^кол\S* (сделок|заявок)|^код (клиент|расчет|валют|договор|счет|режим|класс|сделк)|"
            r"(грязная|целевая) цена|цена (грязная|оферты|погашения|размещения)|dirty price",
            Content.DATE: r"^(отчетная )?дата|^время|\bdate\b",
            Content.CODE: r"isin|secid|тикер|ticker|^код\b|^code|\bcode$|^symbol|вид актива|"
            r"регистрац|гос\.? ?рег|^рег\.? ?(номер|№)|^issue$",
            Content.SIDE: r"^(описание |содержание |наименование )?операци[ияй]$|направлен|^side|"
            r"(вид|тип) (сделк|операц)|купля.продажа|покупка.продажа|^к/п",
            Content.VALUE: r"(стоимост|сумм|оценк|объем|итого).*(в т\.? ?ч|\bс\b|без|учет|включ|"
            r"вкл\b).*нкд|(стоимост|сумма|оценка).*валюте цены",
            Content.NKD: r"нкд|купонн\w+ доход|накопленн\w+ купон|accrued|\baci\b",
            Content.PRICE: r"\bцен[аы]\b|котировк|price",
            Content.NOMINAL: r"^(текущий |непогашенный )?номинал|face value|^nominal|^par\b",
            Content.ISSUER: r"^(\w+ )?(наименование )?эмитента?$|^issuer( name)?$",
        }
    ),
    *_patterns(
        {
            Content.VALUE: r"стоимост|сумма|оценк|объем|value|amount",
            Content.QUANTITY: r"кол[-.]? ?во|^к-во|количеств|остат(ок|ки)|сальдо|\bшт(ук\w*)?\b|"
            r"позици|баланс|в портфеле|в наличии|число (бумаг|облиг)|\bqn?ty|quantity|position|"
            r"^на счете|balance|holding|^units",
            Content.TYPE: r"^(тип|вид|класс|категори)|\btype\b|asset class|\bcfi\b",
            Content.BOOK: r"^(учетный )?портфель$|^книга$|^book$",
            Content.NAME: r"наименован|название|инструмент|актив|бумаг[аи]|\bцб\b|эмитент|выпуск|"
            r"облигаци|\bname\b|security|instrument|^bond",
        }
    ),
]
MOMENTS = _patterns(
    {
        Moment.PLANNED: r"план|прогноз|ожида|с учетом (незав|неисп|всех|заключ|обязат)|"
        r"\bк (зачисл|списан|поставк|получен|продаж|покупк)|\bplan(ned)?\b|expected",
        Moment.PART: r"блок|обремен|залог|арест|свободн|доступн|в пути|незаверш|неисполн|"
        r"обязательств|требовани|^в т\.? ?ч\.? (?!нкд)|^в том числе|^из них|blocked|pledged|"
        r"available",
        Moment.OPENING: r"начал|входящ|\bвх\b|предыдущ|на открыти|opening|"
        r"\bstart|beginning|\bprior\b",
        Moment.CLOSING: r"конец|конц[ае]|конечн|исходящ|\bисх\b|окончани|текущ|итогов|на закрыти|"
        r"отчетную дату|closing|current|\bend(ing)?\b",
        Moment.AT_PURCHASE: r"(цена|стоимость) (покупки|приобрет|открытия)|средн(яя|\.)|балансов|"
        r"cost|average",
        Moment.INCOMING: r"зачисл|приход|поступ|куплен|покупк|^ввод|кредит|bought|credit",
        Moment.OUTGOING: r"списан|расход|выбы|продан|продаж|^вывод|дебет|\bsold|debit",
        Moment.CHANGE: r"изменени|оборот|движени[ея]$|сальдо (расчет|операц|сделок)|change",
    }
)
SUBJECTS = _patterns(
    {
        Subject.LOANS: r"(?<!федерального )(?<!облигационные )(?<!ированны[йе] )\bза[йе]м(?!щик)|"
        r"\bрепо\b|\brepo\b|\bloan|перенос",
        Subject.DERIVATIVES: r"фьючерс|опцион|\bсрочн|\bпфи\b|производн|forts|futures|derivativ",
        Subject.DEALS: r"сделк|сделок|незаверш|неисполн|нерассчит|\btrades?\b|\bdeals?\b",
        Subject.MARGIN: r"маржин|\bмарж|обеспечени|(ставк|покрыти|оценк|расчет)\w* риск|задолженн|"
        r"непокрыт|margin|collateral",
        Subject.MOVEMENTS: r"^(?!.*остат).*(движени\w+ (по )?(ценн|цб|бумаг|(финансовых )?актив)|"
        r"операци\w+ с (ценн|цб)|ввод.{1,3}вывод|movement|operations)",
        Subject.NOT_HELD: r"^[\d. ]*(\w+ )?(заявк|поручени[яй]|orders\b)|корпоративн\w+ действ|"
        r"^[\d. ]*((продан[оы]|продажи|архив|sold)\W*$|проданн|выбывш|закрытые позиц|closed pos)",
        Subject.REDEEMED: r"^[\d. ]*погашенн",
        Subject.BALANCES: r"^(?![\d. ]*(погашени|выплат|доход)).*(остат(ок|к)|портфел|позици|"
        r"\bактив|состояни|выписка.*депо|бумаг\w* на (счет|хранен)|^на конец|holdings|portfolio|"
        r"position|balance|\bassets\b|\bдо погашения|совокупный доход)",
        Subject.PAYMENTS: r"^(?!.*\bоблигации\b).*(денежн|\bкупон(ы|ов|ный доход)\b|погашени[ея]\b|"
        r"выпла[тч]|\bдоход(ы|ов)?\b|комисси|\bcash|payment)",
        Subject.DIRECTORY: r"справочник|(информация|сведения) о (ценн|бумаг|инструм)|directory",
    }
)
_NOT_CLOSING = _patterns(
    {
        Subject.OPENING: r"на начало|входящ\w+ (остат|позиц)|opening",
        Subject.PLANNED: r"планов\w+ (исходящ|остат|позиц|портф)|planned",
    }
)
# In a column of types, a sub-heading or a marker word. Six letters are a CFI code.
ASSETS = _patterns(
    {
        Asset.BOND: r"облигац|^обл\b|\bофз\b|\bbonds?\b|еврообл|долгов|^d[bcwtyga][fzvckx]\w{3}$",
        Asset.FUND: r"\bпа[йи]\b|\bпаев|пиф|\betf\b|^(\w+ )?фонд(ы|ов)?\b|\bfunds?\b|"
        r"^(c[ie][ocmx]|eu[ocx])\w{3}$",
        Asset.SHARE: r"\bакци[ияй]\b|^а[оп]и?\W*\d*$|\b[аг]др\b|\b[ag]dr\b|расписк|\bshares?\b|"
        r"\bstocks?\b(?! (exch|mark))|equit|^e[spd][vnresx]\w{3}$",
        Asset.DERIVATIVE: r"фьючерс|опцион|futures|option",
        Asset.CASH: r"денежн|^валют[аы]$|^драг|^металл[ы]?$|\bcash\b|^currency$",
    }
)
# In a security's own name, where «АО» may be the issuer's legal form and «Фонд» its name.
NAMED_ASSETS = _patterns(
    {
        Asset.FUND: r"\bпа[йи]\b|пиф\b|\betf\b",
        Asset.BOND: r"облигац|\bобл\b|\bофз\b|\bбо-|\bbond\b(?!.*fund)",
        Asset.SHARE: r"\bакци[яи]\b|\b[аг]др\b|\b[ag]dr\b|\bord\b|\bshs\b|common stock",
        Asset.CASH: r"^(?:(российский )?рубл[ьи]( рф)?$|доллар( сша)?$|евро$|(китайский )?юань$|"
        r"(ru[br]|usd|eur|cny)$|денежн)",
    }
)
# Only in lower case: «Сбербанк ао» is a share, and «Россельхозбанк АО» an issuer.
SHARE_SUFFIX = re.compile(r"[ ,-]а[оп]и?\d?$")
# A whole cell at the start of a row, which names the group of rows that begins there.
GROUP = re.compile(
    r"((евро)?облигаци[ия]|акци[ия]|па[ий]|фонды|валют[аы]|денежные средства|прочее|прочие|"
    r"bonds|shares|stocks|funds|cash|other):?",
    re.IGNORECASE,
)
BOUGHT = "покупка|купля|купил|куплено|зачисление|приход|поступление|buy|bought|purchase"
SOLD = "продажа|продал|продано|списание|расход|выбытие|sell|sold|sale"
_SIDES = {**dict.fromkeys(BOUGHT.split("|"), 1), **dict.fromkeys(SOLD.split("|"), -1)}
_SHORT_SIDES = {
    **dict.fromkeys(("b", "bot", "к", "пок", "куп", "+"), 1),
    **dict.fromkeys(("s", "sld", "п", "пр", "прод"), -1),
}
_MAY_HEAD_SIDES = re.compile(
    r"операци|направлен|сделк|сторон|действи|знак|покуп|купл|к/п|b/s|buy|side|action|"
    r"^(вид|тип|type)$"
)
ADVICE = re.compile(r"рекоменд|сигнал|план|последн|рейтинг|recommend|signal|rating|last")
IN_TRANSIT = re.compile(r"\(?\bв\s+пути\b\)?", re.IGNORECASE)
OF_WHICH = re.compile(r"\b(в\sт\.?\s?ч\b|в\sтом\sчисле|из\sних|of\swhich)", re.IGNORECASE)
# A whole cell which says that its row is not a closing balance.
ROW_KINDS = re.compile(
    r"\s*(?:входящий\sостаток|остаток\sвходящий|(остаток\s)?на\sначало|"
    r"(зачислен[ои]е?|списан[ои]е?|приход|расход|покупка|продажа|обороты?)\W*$)",
    re.IGNORECASE,
)
BALANCE = re.compile(r"остат|баланс|позиц|портфел|holding|balance|position")
COMMENT = re.compile(r"коммент|примечан|описани|comment|note")
REMARK = re.compile(f"{COMMENT.pattern}|{ADVICE.pattern}")  # a side in it may be of any trade
SUMMARY = re.compile(r"сводн|консолидир|всем |всех |итог|summary|consolidated")
# The heading of a whole beside its parts. Its caption says what it is the whole of.
WHOLE = re.compile(r"(всего|итого|общ(ее|ий)|факт\w*\.?|total)")
AS_OF = re.compile(r"^((на|отчетная) дат[ау]|дата (остатк|отчет|позици).*|as of)$")
# The heading of the day that a row is of, unlike a day of purchase or of maturity.
ROW_DAY = re.compile(
    r"^(?!.*оферт)((дата|date)( (и время|операц|провод|движен|исполн|поставк).*)?|время|месяц)$|"
    + AS_OF.pattern
)
DAY_OF_SALE = re.compile(
    r"^(?!.*(план|возможн|предполаг|ожида))(дата|день).*(продаж|выбыти|реализац)|"
    r"(sale|sell|disposal) date|date (sold|of sale)"
)
UNIT_HEADING = re.compile(r"(ед|единиц[аы])\W*(изм\w*)?\W*|unit of measure")
# In a title, these tell one account from another, and one date from another.
ACCOUNT = re.compile(
    r"\b(суб)?счет|площадк|рын(ок|ке)|бирж|место хран|депо\b|раздел|договор|торговый код|account|"
    r"^валюта|\((рубль|rub|usd|cny|eur)"
)
PERIOD = re.compile(
    r"\d\d?\.\d\d\.\d{2,4}|январ|феврал|\bмарт|апрел|\bма[йя]\b|\bию[нл]|август|сентябр|октябр|"
    r"ноябр|декабр|\b(jan|feb|mar(?=ch|\b)|apr|may|jun|jul|aug|sep|oct|nov|dec)"
)
_PAGE_MARK = re.compile(r"стр\b|страница|лист \d|page\b|\d+ из\b|\W*\d+\W*$|.*продолжение")
_FOOTNOTE_LINE = re.compile(r"\s*([*¹²³⁴⁵⁶⁷⁸⁹]|\(\d+\*?\))")

_FOOTNOTE = re.compile(r"[¹²³⁴⁵⁶⁷⁸⁹⁰*]+|\(\d+\*?\)|\[\d+\]|(?<=[а-яa-z])\d$|(?<=ндс) \d+ ?%")
# What a heading or a title says that it leaves out or takes in does not change what it is.
_ASIDE = re.compile(r"(без учета|за исключением|кроме|включая|с учетом (за)?блок)(?! нкд)[^)]*")
_ABOUT_CLIENT = re.compile(
    r"(тип|вид|категория|тариф|клиент|инвестор|брокер|договор|эмитент)[^:]*: "
)
# A narrow column breaks these anywhere, with a hyphen or without.
_LONG_WORDS = (
    "входящ исходящ остаток остатки планов количеств зачисл списан наименован стоимост начал конец "
    "изменени заблокирован блокирован номинал регистрац инструмент котировк доступн свободн"
)
_BROKEN = re.compile("|".join(r"\b" + "-? ?".join(word) for word in _LONG_WORDS.split()))
_MIXED_WORD = re.compile(r"\w*(?:[а-я][a-z]|[a-z][а-я])\w*")
_AS_CYRILLIC = str.maketrans("abcehkmoptxy", "авсенкмортху")
_SIGNS = str.maketrans({"ё": "е", "\xad": None, "\u200b": None, "‑": "-", "_": " "})


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Returns the text as the patterns expect it: in lower case, whole, with no footnote marks."""
    text = " ".join(_FOOTNOTE.sub(" ", text[:300].lower().translate(_SIGNS)).split())
    text = _MIXED_WORD.sub(lambda word: word[0].translate(_AS_CYRILLIC), text)
    return _BROKEN.sub(lambda word: re.sub("[- ]", "", word[0]), text)


def is_page_mark(line: str) -> bool:
    """Tells whether a line is a page's number or a footnote."""
    return bool(_PAGE_MARK.match(plain(line)) or _FOOTNOTE_LINE.match(line))


def first_fit(words: str, patterns: list[tuple[T, re.Pattern[str]]]) -> T | None:
    """Returns what the first pattern that fits words in lower case stands for, or None."""
    for found, pattern in patterns:
        if pattern.search(words):
            return found
    return None


def meaning(text: str, patterns: list[tuple[T, re.Pattern[str]]]) -> T | None:
    """Returns what a heading or a title stands for, however it is typed, or None."""
    return first_fit(_ASIDE.sub("", plain(text)), patterns)


def subject_of(title: str) -> Subject | None:
    """Returns what a title says that its table lists. «Остатки с учетом сделок» are balances."""
    words = re.sub(r"с учетом.*", "", plain(title))
    if _ABOUT_CLIENT.match(words):
        return None
    found = meaning(words.partition("(")[0], SUBJECTS) or meaning(words, SUBJECTS)
    if found in (None, Subject.BALANCES) and "конец" not in words:
        return first_fit(words, _NOT_CLOSING) or found
    return found


def mark_in(text: str) -> str:
    """Returns the word that marks a row, as «продажа» for «Продажа ЦБ (биржа)»."""
    return re.sub(r" (цб|бумаг)\b|\(.*\)", "", plain(text)).strip(" .,:;")


def side_in(text: str, heading: str) -> int:
    """Returns 1 for a purchase, −1 for a sale, or 0. A lone letter needs a fitting heading."""
    word = mark_in(text)
    if word in _SHORT_SIDES and _MAY_HEAD_SIDES.search(plain(heading)):
        return _SHORT_SIDES[word]
    return _SIDES.get(word, 0)
