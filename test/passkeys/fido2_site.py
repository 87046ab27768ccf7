"""Plays a site with python3-fido2: verifies each registration and sign-in on stdin, and prints its algorithm."""
import json
import sys

from fido2.server import Fido2Server
from fido2.utils import websafe_decode as decode

try:
    from fido2.webauthn import AttestationObject, AuthenticatorData, CollectedClientData as ClientData
except ImportError:  # before version 1.0
    from fido2.client import ClientData
    from fido2.ctap2 import AttestationObject, AuthenticatorData
from fido2.webauthn import PublicKeyCredentialRpEntity

for case in json.load(sys.stdin):
    site = Fido2Server(PublicKeyCredentialRpEntity(id=case["rpId"], name="Site"))
    state = {"challenge": case["challenge"], "user_verification": case["verification"]}
    created, signed = case["created"]["response"], case["signed"]["response"]
    registered = site.register_complete(
        state, ClientData(decode(created["clientDataJSON"])), AttestationObject(decode(created["attestationObject"]))
    )
    site.authenticate_complete(
        state,
        [registered.credential_data],
        decode(case["signed"]["id"]),
        ClientData(decode(signed["clientDataJSON"])),
        AuthenticatorData(decode(signed["authenticatorData"])),
        decode(signed["signature"]),
    )
    print(registered.credential_data.public_key[3])
