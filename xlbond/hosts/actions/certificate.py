"""The action that trusts a root certificate for Moscow Exchange, or stops trusting it."""

from contextlib import suppress
from pathlib import Path

from xlbond.calc.errors import BondError
from xlbond.hosts.actions import job, requests
from xlbond.hosts.actions.requests import Steps
from xlbond.locale import listed, say
from xlbond.market.places import read_with
from xlbond.saving import scratch

_WARNING = say(
    "Whoever holds this root could pose as Moscow Exchange to xlbond. Trust it only if a "
    "fingerprint is the one that its publisher or your IT department gives. Trust it?"
)


def trust() -> Steps[None]:
    from xlbond.market.trust import current, remove
    from xlbond.reading.certificates import read_root

    title, trusted = say("Trust a certificate"), None
    with suppress(BondError):  # a root that cannot be read is replaced by the new one
        trusted = current()
    if trusted:
        question = say("xlbond now trusts {name}. Stop trusting it?", name=trusted.root.name)
        if (yield requests.confirm(question)):
            remove()
            return
    path = yield requests.pick_file(title)
    if not path:
        return
    root = read_with(Path(path), read_root)
    if (yield requests.confirm(listed((*root.lines(), "", _WARNING), "\n"))):
        with scratch() as folder:
            shown = folder / "root.cer"  # the very one that was shown, whatever becomes of its file
            shown.write_bytes(root.der)
            yield from job.require(title, "trust", shown, typed="yes")
        yield requests.tell(say("xlbond trusts it for Moscow Exchange alone. Press Update rates."))
