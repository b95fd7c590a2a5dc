"""The kinds of template: `templates/` builds them, and the button *New workbook* lists them."""

from typing import NamedTuple

from xlbond.locale import Message, say


class Kind(NamedTuple):
    title: Message
    other_names: str = ""  # what the command `new` also takes, with | between


KINDS = {
    "fixed-coupon": Kind(say("Fixed coupon"), "fixed|фикс"),
    "amortizing": Kind(say("Amortizing bond"), "амортизация"),
    "key-rate-floater": Kind(say("Key-rate floater"), "floater|key_rate|флоатер"),
    "ruonia-floater": Kind(say("RUONIA floater"), "ruonia"),
    "floater-placement": Kind(say("Floater at placement"), "placement|размещение"),
    "foreign-currency": Kind(say("Foreign-currency bond"), "currency|fx|валютная"),
    "ofz-in": Kind(say("Inflation-linked bond"), "inflation|linker|ОФЗ-ИН"),
    "perpetual": Kind(say("Perpetual bond"), "бессрочная"),
    "subordinated-curve": Kind(say("Subordinated, curve reset"), "суборд-кривая"),
    "subordinated-ofz": Kind(say("Subordinated, OFZ reset"), "суборд-ОФЗ"),
    "subordinated-perpetual": Kind(say("Perpetual, Additional Tier 1"), "at1|суборд-бессрочная"),
    "portfolio": Kind(say("Bond portfolio"), "портфель"),
    "reconciliation": Kind(say("Reconciliation of payments"), "сверка"),
    "quick-check": Kind(say("Quick check"), "check|примеры"),
}
