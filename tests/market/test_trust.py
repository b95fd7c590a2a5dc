"""`xlbond trust`, against real TLS on the loopback address."""

import io
import os
import ssl
import subprocess
import sys
from contextlib import ExitStack
from datetime import timedelta

import pytest
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.serialization import Encoding

from tests.support import ROOT, TODAY
from tests.support.certificates import Issued
from tests.support.server import Replay, bondization, exchange, soap
from xlbond.functions import BOND_COUPON

ISIN = "RU000A000001"
BOND = exchange({ISIN: bondization(TODAY, [TODAY + timedelta(73)], {1: 29.2})})
UNTRUSTED, CURE = "does not trust its certificate", "press Trust a certificate"


AUTHORITY, STRANGER = Issued("Тестовый корень"), Issued("Another root")
MIDDLE = Issued("Test Sub CA", AUTHORITY)
SITE = Issued("site", MIDDLE, "127.0.0.1")


@pytest.fixture
def secure(tmp_path, monkeypatch):
    """Starts a server, perhaps as the mirror that a variable names."""

    def start(variable=None, site=SITE):
        key = site.key.private_bytes(
            Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        (chain := tmp_path / "chain.pem").write_bytes(key + site.pem + MIDDLE.pem)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(chain)
        replay = servers.enter_context(Replay(context))
        replay.answer = BOND
        if variable:
            monkeypatch.setenv(variable, replay.url)
        return replay

    with ExitStack() as servers:
        yield start


@pytest.fixture
def moex(secure):
    return secure("XLBOND_MOEX_URL")


@pytest.fixture
def trust(cli, tmp_path, monkeypatch):
    def run(content=AUTHORITY.pem, answer="yes"):
        (path := tmp_path / "root.cer").write_bytes(content)
        monkeypatch.setattr("sys.stdin", io.StringIO(answer + "\n"))
        return cli("trust", path)

    return run


def test_the_error_names_the_cure_which_works_until_it_is_undone(moex, trust, cli):
    errors = cli("import", ISIN)[2]
    assert (UNTRUSTED in errors, CURE in errors, moex.requests) == (True, True, [])
    status, output, _ = trust()
    assert status == 0
    for shown in (output, cli("trust")[1]):
        assert "Тестовый корень\nValid through 04.03.2099" in shown
        assert f"for {moex.url.removeprefix('https://')} alone" in shown
        for algorithm in (hashes.SHA256(), hashes.SHA1()):
            assert AUTHORITY.certificate.fingerprint(algorithm).hex(":").upper() in shown
    assert cli("import", ISIN)[0] == 0
    assert BOND_COUPON(ISIN, 1) == 29.2
    assert "is removed" in cli("trust", "--remove")[1]
    assert CURE in cli("import", ISIN)[2]
    assert "no root" in cli("trust", "--remove")[1]


@pytest.mark.parametrize(
    "content",
    [
        AUTHORITY.der,
        AUTHORITY.pem.replace(b"\n", b"\r\n"),
        ("Корень\n" + AUTHORITY.pem.decode()).encode("utf-8-sig"),
        AUTHORITY.pem.decode().encode("utf-16"),
        SITE.pem + MIDDLE.pem + AUTHORITY.pem + AUTHORITY.pem,
    ],
    ids=["der", "crlf", "titled", "utf-16", "chain"],
)
def test_the_forms_of_a_root(moex, trust, cli, content):
    assert trust(content, "Да")[0] == 0
    assert cli("import", ISIN)[0] == 0


@pytest.mark.parametrize(
    ("content", "answer", "cause"),
    [
        (AUTHORITY.pem, "no", "did not confirm"),
        (AUTHORITY.pem, "", "did not confirm"),
        (b"", "yes", "root.cer"),
        (b"<html>Not found</html>", "yes", "not a whole certificate"),
        (AUTHORITY.pem[:-40], "yes", "not a whole certificate"),
        (AUTHORITY.der[:-1], "yes", "not a whole certificate"),
        (SITE.pem, "yes", "a site's own"),
        (MIDDLE.pem, "yes", "its issuer, Тестовый корень"),
        (AUTHORITY.pem + STRANGER.pem, "yes", "several roots"),
        (Issued("Old", until=2021).pem, "yes", "expired on 04.03.2021"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_trusted(moex, trust, config, content, answer, cause):
    assert cause in trust(content, answer)[2]
    assert not config.exists()


def test_a_name_cannot_forge_a_line(moex, trust):
    assert "Root?SHA-256: 00?[8m\n" in trust(Issued("Root\nSHA-256: 00\x1b[8m").pem, "no")[1]


def test_the_bank_gets_no_trust_even_at_the_same_address(moex, trust, cli, monkeypatch):
    monkeypatch.setenv("XLBOND_CBR_URL", moex.url)
    moex.answer = lambda request: soap("ruonia", [("2026-11-05", "14.10")])
    trust()
    errors = cli("update", "--index", "ruonia")[2]
    assert (UNTRUSTED in errors, CURE in errors, moex.requests) == (True, False, [])


def test_trust_follows_a_redirect_only_within_the_host(moex, secure, trust, cli):
    elsewhere = secure()
    trust()
    moex.answer = lambda request: (302, "", elsewhere.url + request.target)
    errors = cli("import", ISIN)[2]
    assert (UNTRUSTED in errors, CURE in errors, elsewhere.requests) == (True, False, [])
    moex.answer = lambda request: (
        BOND(request) if "moved" in request.query else (302, "", request.target + "&moved=1")
    )
    assert cli("import", ISIN)[0] == 0


def test_trust_stays_with_the_host_that_was_confirmed(moex, secure, trust, cli):
    trust()
    secure("XLBOND_MOEX_URL")
    assert CURE in cli("import", ISIN)[2]


@pytest.mark.parametrize(
    ("site", "root"),
    [
        (SITE, STRANGER),
        (Issued("site", MIDDLE, "127.0.0.2"), AUTHORITY),
        (Issued("site", MIDDLE, "127.0.0.1", until=2021), AUTHORITY),
    ],
    ids=["another root", "another name", "expired"],
)
def test_the_site_is_still_verified(secure, trust, cli, site, root):
    server = secure("XLBOND_MOEX_URL", site)
    assert trust(root.pem)[0] == 0
    assert (UNTRUSTED in cli("import", ISIN)[2], server.requests) == (True, [])


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux takes its roots from a variable")
def test_the_systems_roots_still_count(moex, trust, cli, tmp_path, monkeypatch):
    (system := tmp_path / "system.pem").write_bytes(AUTHORITY.pem)
    monkeypatch.setenv("SSL_CERT_FILE", str(system))
    trust(STRANGER.pem)
    assert cli("import", ISIN)[0] == 0


def test_the_usual_host_is_the_exchanges_and_a_plain_mirror_has_none(trust, monkeypatch):
    assert "XLBOND_MOEX_URL: it is not an https address" in trust()[2]
    monkeypatch.delenv("XLBOND_MOEX_URL")
    assert "xlbond trusts it for iss.moex.com alone" in trust()[1]


def test_a_damaged_file_is_named_and_can_be_removed(moex, trust, cli, config):
    trust()
    (config / "trusted-root.json").write_text('{"host": "a", "certificate": "b"}')
    assert "trusted-root.json: the trusted root cannot be read" in cli("import", ISIN)[2]
    assert cli("trust", "--remove")[0] == 0
    assert not list(config.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux takes the folder from a variable")
def test_users_who_share_a_data_folder_do_not_share_trust(moex, home, tmp_path):
    def as_user(name, *arguments):
        return subprocess.run(
            [sys.executable, "-m", "xlbond", *arguments],
            env=os.environ | {"XDG_CONFIG_HOME": str(tmp_path / name)},
            cwd=ROOT,
            input="y\n",
            capture_output=True,
            encoding="utf-8",
        )

    (root := tmp_path / "root.cer").write_bytes(AUTHORITY.der)
    assert as_user("anna", "trust", root).returncode == 0
    assert not list(home.iterdir())
    assert as_user("anna", "import", ISIN).returncode == 0
    assert CURE in as_user("boris", "import", ISIN).stderr
