"""The action that trusts a root certificate for Moscow Exchange, or stops trusting it."""

from pathlib import Path

from xlbond.calc.units import show_day
from xlbond.hosts.actions import job, requests
from xlbond.hosts.actions.requests import Steps
from xlbond.locale import say
from xlbond.saving import scratch


def trust() -> Steps[None]:
    from xlbond.market.trust import current, remove
    from xlbond.reading.certificates import read_root
    from xlbond.reading.files import read_bytes

    title, trusted = say("Trust a certificate"), current()
    if trusted:
        question = say("xlbond now trusts {name}. Stop trusting it?", name=trusted.root.name)
        if (yield requests.confirm(question)):
            remove()
            return
    path = yield requests.pick_file(title)
    if not path:
        return
    root = read_root(read_bytes(Path(path)))
    question = say(
        "{name}, valid through {day}\nSHA-1: {sha1}\nSHA-256: {sha256}\n\nWhoever holds this root "
        "could pose as Moscow Exchange to xlbond. Trust it only if a fingerprint is the one that "
        "its publisher or your IT department gives. Trust it?",
        name=root.name,
        day=show_day(root.last_day),
        sha1=root.fingerprint("sha1"),
        sha256=root.fingerprint("sha256"),
    )
    if (yield requests.confirm(question)):
        with scratch() as folder:
            shown = folder / "root.cer"  # the very one that was shown, whatever becomes of its file
            shown.write_bytes(root.der)
            yield from job.require(title, "trust", shown, typed="yes")
        yield requests.tell(say("xlbond trusts it for Moscow Exchange alone. Press Update rates."))
