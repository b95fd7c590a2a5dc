"""What an office network does to a request."""

import ssl
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from shutil import which

from tests.support import need
from tests.support.server import soap
from xlbond.functions import BOND_FIXING


def test_a_redirected_post_stays_a_post(server, cli):
    def answer(request):
        if request.path != "/moved":
            return 302, "", "/moved"
        return (
            soap("ruonia", [("2026-11-05", "14.10")]) if "RuoniaXML" in request.body else (400, "")
        )

    server.answer = answer
    assert cli("update", "--index", "ruonia")[0] == 0
    assert BOND_FIXING("ruonia", "05.11.2026") == 0.141
    server.answer = lambda request: (302, "", "/again")
    assert "without end" in cli("update", "--index", "ruonia")[2]


def test_a_soap_fault_is_shown(server, cli):
    server.answer = lambda request: (
        500,
        "<s:Fault><faultstring>Неверная дата &lt;1&gt;</faultstring></s:Fault>",
    )
    assert "error 500: Неверная дата <1>" in cli("update", "--index", "ruonia")[2]


def test_a_proxy_that_refuses_gets_the_pages_to_save(server, cli, monkeypatch):
    monkeypatch.setenv("HTTP_PROXY", server.url)
    server.answer = lambda request: (407, "")
    errors = cli("import", "RU000A000001")[2]
    assert "the proxy refused" in errors
    assert (
        "https://iss.moex.com/iss/securities/RU000A000001/bondization.json?limit=unlimited"
        in errors
    )
    assert "https://www.cbr.ru/hd_base/KeyRate/" in cli("update", "--index", "key_rate")[2]


def test_an_untrusted_certificate_has_its_own_cure(server, cli, tmp_path, monkeypatch):
    need(which("openssl"), "openssl is not installed")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    options = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1"]
    subprocess.run(
        ["openssl", *options, "-keyout", key, "-out", certificate], check=True, capture_output=True
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with HTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as secure:
        secure.socket = context.wrap_socket(secure.socket, server_side=True)
        threading.Thread(target=secure.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("XLBOND_MOEX_URL", f"https://127.0.0.1:{secure.server_port}")
        errors = cli("import", "RU000A000001")[2]
        secure.shutdown()
    assert "does not trust its certificate" in errors
