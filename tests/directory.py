"""A mock OpenID provider on loopback. It signs in at once whoever its `claims` describe."""

import base64
import hashlib
import json
import threading
import time
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

CLIENT, SECRET = "macrodesk", "the-clients-secret"


@cache
def key(name):
    return rsa.generate_private_key(65537, 2048)


class Directory(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.issuer, self.visits = f"http://127.0.0.1:{self.server_port}", {}
        self.claims = {"sub": "7", "preferred_username": "Desk.Analyst", "groups": ["research"]}
        self.signing = key("own"), "RS256"
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def settings(self, public_url):
        groups = {"oidc_administrators": "it", "oidc_analysts": "research; cn=x,ou=y"}
        own = {"oidc_issuer": self.issuer, "oidc_client_id": CLIENT, "oidc_client_secret": SECRET}
        return own | groups | {"oidc_viewers": "committee", "public_url": public_url}

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def answer(self, body, status=200, **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def do_GET(self):
        issuer, address = self.server.issuer, urlsplit(self.path)
        if address.path == "/keys":
            public = jwt.algorithms.RSAAlgorithm.to_jwk(key("own").public_key(), as_dict=True)
            return self.answer({"keys": [public | {"kid": "own"}]})
        if address.path != "/authorize":
            ends = {
                "authorization_endpoint": "authorize",
                "token_endpoint": "token",
                "jwks_uri": "keys",
            }
            return self.answer({"issuer": issuer} | {k: f"{issuer}/{v}" for k, v in ends.items()})
        asked = dict(parse_qsl(address.query))
        self.server.visits[code := asked["nonce"][:8]] = asked
        back = f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"
        return self.answer({}, 302, Location=back)

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        asked = self.server.visits.pop(form["code"], {})
        proof = base64.urlsafe_b64encode(hashlib.sha256(form["code_verifier"].encode()).digest())
        login = base64.b64decode(self.headers["Authorization"].split()[1]).decode()
        if (asked.get("code_challenge"), login) != (
            proof.decode().rstrip("="),
            f"{CLIENT}:{SECRET}",
        ):
            return self.answer({"error": "invalid_grant"}, 400)
        claims = {"iss": self.server.issuer, "aud": CLIENT, "nonce": asked["nonce"]}
        claims |= {"iat": int(time.time()), "exp": int(time.time()) + 300} | self.server.claims
        return self.answer({"id_token": jwt.encode(claims, *self.server.signing, {"kid": "own"})})
