#!/usr/bin/env python3
"""Print the entries of a Coffer vault, backup or sync folder as JSON, without Coffer.

The output is not encrypted. Secrets are asked for, or read from COFFER_PASSPHRASE, COFFER_RECOVERY_CODE,
COFFER_HIDDEN_PASSPHRASE and COFFER_SYNC_SECRET. This file follows docs/internals/format.md and shares no code with Coffer.
It needs PyNaCl, argon2-cffi and cryptography.
"""

import argparse
import base64
import getpass
import hashlib
import json
import os
import re
import sqlite3
import sys
import unicodedata
from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path

from argon2.low_level import Type, hash_secret_raw
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from nacl.bindings import crypto_aead_xchacha20poly1305_ietf_decrypt
from nacl.exceptions import CryptoError
from nacl.public import PrivateKey, SealedBox

USAGE, LOCKED, DAMAGED = 2, 3, 5
SETTINGS_ENTRY = "0" * 32
LABELS = ("title", "folder", "category", "icon", "expires")


class Refusal(Exception):
    def __init__(self, message, exit_code=DAMAGED):
        super().__init__(message)
        self.exit_code = exit_code


def require(condition, message, exit_code=DAMAGED):
    if not condition:
        raise Refusal(message, exit_code)


def warn(message):
    print(f"warning: {message}", file=sys.stderr)


# Primitives


def blake2b(message, key=b""):
    return hashlib.blake2b(message, digest_size=32, key=key).digest()


def sub(key, label):
    return blake2b(f"coffer/1/{label}".encode(), key)


def fingerprint(key):
    return sub(key, "fingerprint")[:16].hex()


def u32(data, at=0):
    return int.from_bytes(data[at : at + 4], "big")


def pieces(data, size):
    return [data[at : at + size] for at in range(0, len(data), size)]


def unseal(cipher, key, sealed, context):
    require(cipher in ("xchacha20", "cascade"), "the cipher is unknown")
    nonce = sealed[:24]
    inner = crypto_aead_xchacha20poly1305_ietf_decrypt(sealed[24:], context, nonce, sub(key, cipher))
    return AESGCM(blake2b(nonce, sub(key, "aes"))).decrypt(nonce[:12], inner, context) if cipher == "cascade" else inner


def frames(plaintext):
    found, at = [], 0
    while len(plaintext) - at >= 4 and (length := u32(plaintext, at)):
        require(at + 4 + length <= len(plaintext), "a frame is cut short")
        name, body = plaintext[at + 4 : at + 4 + length].split(b"\n", 1)
        found.append((name.decode("ascii"), body))
        at += 4 + length
    return found


def stream(cipher, key, context, data):
    require(data, "the file is cut short")
    at = index = 0
    while at < len(data):
        end = at + 4 + u32(data, at)
        yield unseal(cipher, key, data[at + 4 : end], context + index.to_bytes(4, "big") + bytes([end == len(data)]))
        at, index = end, index + 1


# Secrets and slots


def ask(variable, prompt):
    if variable in os.environ:
        return os.environ[variable]
    require(sys.stdin.isatty(), f"there is no terminal to ask on: set {variable}", USAGE)
    return getpass.getpass(f"{prompt}: ")


def ask_passphrase(variable, prompt):
    return unicodedata.normalize("NFC", ask(variable, prompt)).encode()


def ask_code(variable, prompt, kind, size):
    alphabet = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
    digits = re.sub(r"[\s-]", "", ask(variable, prompt).upper()).translate(str.maketrans("OIL", "011"))
    mistyped = f"the {prompt.lower()} is mistyped"
    require(len(digits) * 5 == (size + 3) * 8 and set(digits) <= set(alphabet), mistyped, LOCKED)
    data = int("".join(f"{alphabet.index(digit):05b}" for digit in digits), 2).to_bytes(size + 3, "big")
    require(blake2b(f"coffer/1/code/{kind}".encode() + data[:size])[:3] == data[size:], mistyped, LOCKED)
    return data[:size]


def slot_line(slot):
    costs = [slot["costs"][name] for name in ("memoryMiB", "passes", "lanes")]
    return " ".join([slot["id"], slot["kind"], json.dumps(slot["keyFile"]), *map(str, costs)])


def open_slot(vault, slot, password):
    """The slot's X25519 key and authentication secret, or None if the password is not this slot's."""
    memory, passes, lanes = (slot["costs"][name] for name in ("memoryMiB", "passes", "lanes"))
    require(19 <= memory <= 4096 and 2 <= passes <= 64 and 1 <= lanes <= 64, "a slot's costs are out of range")
    key = hash_secret_raw(password, base64.b64decode(slot["salt"]), passes, memory * 1024, lanes, 32, Type.ID, 0x13)
    context = f"coffer/1/slot {vault} {slot_line(slot)}".encode()
    try:
        return pieces(unseal(slot["cipher"], key, base64.b64decode(slot["secrets"]), context), 32)
    except CryptoError:
        return None


def open_keyring(keyring, kind, password, key_file):
    """Every generation of the vault key, by fingerprint. Empty if no slot opens."""
    require(keyring["format"] == 1, "this reader knows only format 1", USAGE)
    vault, cipher = keyring["vault"], keyring["cipher"]
    for slot in keyring["slots"]:
        if slot["kind"] != kind or (slot["keyFile"] and key_file is None):
            continue
        if secrets := open_slot(vault, slot, blake2b(key_file) + password if slot["keyFile"] else password):
            context = f"coffer/1/box {vault} {slot['id']} vault-key".encode()
            box = unseal(cipher, secrets[1], base64.b64decode(slot["box"]), context)
            key = SealedBox(PrivateKey(secrets[0])).decrypt(box)
            require(fingerprint(key) == keyring["key"], "the vault key is not the keyring's")
            lines = [" ".join([slot_line(s), s["cipher"], s["salt"], s["secrets"], s["box"]]) for s in keyring["slots"]]
            context = "\n".join([f"coffer/1/keyring {vault}", *lines]).encode()
            sealed = dict(frames(unseal(cipher, sub(key, "keyring"), base64.b64decode(keyring["sealed"]), context)))
            keys = pieces(sealed["keys"], 32)
            generations = json.loads(sealed["keyring"])["generations"]
            return {each["id"]: {**each, "key": keys[each["key"]]} for each in generations}
    return {}


def is_revoked(generations, id):
    """Whether someone who has since been shut out may hold this key."""
    lineage = [id]
    for known in lineage:
        lineage += [parent for parent in generations[known]["parents"] if parent not in lineage]
    return any(each["revokes"] and each["id"] not in lineage for each in generations.values())


# Files. Each reader gives the vault's id and a list of (name, body).


def read_vault(path, unlock):
    # Opened for writing where that is allowed, so that SQLite can roll back a journal that a crash left.
    database = sqlite3.connect(f"{path.resolve().as_uri()}?mode=rw", uri=True)
    database.execute("BEGIN")
    require(database.execute("PRAGMA application_id").fetchone() == (0x436F6672,), "this is not a vault", USAGE)
    header = dict(database.execute("SELECT name, value FROM header"))
    keyring = json.loads(header["keyring"])
    keyring_hash = blake2b(header["keyring"])
    require(header["head"][:32] == keyring_hash, "the keyring or the head is damaged")
    key, cipher, vault = unlock([keyring])[keyring["key"]]["key"], keyring["cipher"], bytes.fromhex(keyring["vault"])
    [(_, head)] = frames(unseal(cipher, sub(key, "head"), header["head"][32:], vault + keyring_hash))

    def record(row_id, digest):
        row = database.execute("SELECT sealed FROM records WHERE id = ?", [row_id]).fetchone()
        require(row and blake2b(row[0]) == digest, "a record is missing, or is not the one that the tree lists")
        [frame] = frames(unseal(cipher, sub(key, "record"), row[0], vault + row_id))
        return frame

    def walk(place, digest):
        _, node = record(blake2b(f"node/{place}".encode(), sub(key, "id"))[:20], digest)
        if node[0] == 0:
            yield from (record(pair[:20], pair[20:]) for pair in pieces(node[1:], 52))
        else:
            for digit, child in zip("0123456789abcdef", pieces(node[1:], 32)):
                if any(child):
                    yield from walk(place + digit, child)

    return keyring["vault"], list(walk("", bytes.fromhex(json.loads(head)["root"])))


def read_packs(packs, unlock):
    headers = [pack[12 : 12 + u32(pack, 8)] for pack in packs]
    keyrings = [json.loads(header["keyring"]) for header in map(json.loads, headers) if "keyring" in header]
    require(keyrings, "there is no full pack, so no keyring")
    require(len({json.loads(header)["vault"] for header in headers}) == 1, "the packs are of several vaults")
    keys, records = unlock(keyrings), []
    for pack, raw_header in zip(packs, headers):
        header = json.loads(raw_header)
        require(header["format"] == 1, "this reader knows only format 1", USAGE)
        require(header["key"] in keys, "a pack needs a newer passphrase than this one", LOCKED)
        if is_revoked(keys, header["key"]):
            warn("a pack under a key from before a passphrase was changed or removed was skipped")
            continue
        key = sub(keys[header["key"]]["key"], "pack")
        chunks = stream(header["cipher"], key, blake2b(raw_header), pack[12 + len(raw_header) :])
        *content, (last, manifest) = [frame for chunk in chunks for frame in frames(chunk)]
        require(last == "manifest" and json.loads(manifest)["records"] == len(content), "a pack is incomplete")
        records += content
    return keyrings[0]["vault"], records


def unwrap_folder(folder):
    secret = ask_code("COFFER_SYNC_SECRET", "Sync secret", "sync", 32)
    packs = []
    for path in sorted(folder.glob("*.coffer")):
        data = path.read_bytes()
        if data[:8] != b"COFFERSY" or blake2b(data[:24], sub(secret, "wrap-check"))[:8] != data[24:32]:
            warn(f"{path.name!r} is not under this sync secret, and was skipped")
            continue
        content = b"".join(stream("xchacha20", sub(secret, "wrap"), data[:32], data[32:]))
        require(content[:8] == b"COFFERPK", "this sync secret has been replaced by a newer one", LOCKED)
        packs.append(content)
    require(packs, "nothing in the folder is under this sync secret", LOCKED)
    return packs


def read_source(path, unlock):
    if path.is_dir():
        return read_packs(unwrap_folder(path), unlock)
    with path.open("rb") as file:
        magic = file.read(8)
    require(magic != b"COFFERMB", "this backup is bound to a machine, and only Coffer on that machine opens it", USAGE)
    require(magic in (b"COFFERPK", b"SQLite f"), "this is neither a vault nor a backup", USAGE)
    return read_packs([path.read_bytes()], unlock) if magic == b"COFFERPK" else read_vault(path, unlock)


# Entries


class Entry:
    def __init__(self):
        self.revisions, self.chunks, self.erased, self.hidden_in = {}, {}, set(), set()

    def has_lost(self, attachment):
        if attachment["blob"] in self.erased:
            return True
        absent = any(name not in self.chunks for name in chunk_names(attachment))
        if absent:
            warn(f"the attachment {attachment['name']!r} is not in this copy, and was left out")
        return absent


def chunk_names(attachment):
    return [f"{attachment['blob']}/{index}" for index in range(-(-attachment["size"] // 1_047_552))]


def gather(records, entries):
    for name, body in records:
        kind, _, rest = name.partition("/")
        if kind == "chunk":
            entries[rest[:32]].chunks[rest[33:]] = body
        elif kind in ("entry", "revision", "history"):
            entry, content = entries[rest[:32]], json.loads(body)
            if kind == "revision":
                content = {"only": content}
            revisions = [content["only"]] if "only" in content else content.get("revisions", [])
            entry.revisions.update((revision["id"], revision) for revision in revisions + content.get("standIns", []))
            entry.erased.update(content.get("erased", []))
            entry.hidden_in.update(content.get("hiddenIn", []))


def gather_hidden(vault, records, entries):
    """Returns how many spaces the passphrase opened."""
    password = ask_passphrase("COFFER_HIDDEN_PASSPHRASE", "Hidden passphrase")
    spaces = [json.loads(body) for name, body in dict(records).items() if name.startswith("space/")]
    opened = [(slot, secrets[1]) for slot in spaces if (secrets := open_slot(vault, slot, password))]
    require(opened, "nothing is hidden under that passphrase", LOCKED)
    erased = {name for name, body in records if not body}
    for slot, key in opened:
        for name, body in records:
            if name.startswith((f"hidden/{slot['id']}/", f"hidden-chunk/{slot['id']}/")) and name not in erased:
                gather(frames(unseal(slot["cipher"], sub(key, "hidden-seal"), body, name.encode())), entries)
        for old_id, old in list(entries.items()):
            if slot["id"] in old.hidden_in:
                moved = entries[blake2b(old_id.encode(), sub(key, "hidden-hide"))[:16].hex()]
                moved.revisions.update((id, late) for id, late in old.revisions.items() if id not in old.erased)
                moved.chunks.update(old.chunks)
    return len(opened)


def values_by_part(revisions, entry):
    """From each part to its distinct values, the one in force first. `revisions` are latest first."""
    replaced = {(part, id) for each in revisions for part, ids in each.get("replaces", {}).items() for id in ids}
    parts = {}
    for revision in revisions:
        for part, value in revision["changes"].items():
            if (part, revision["id"]) not in replaced:
                values = parts.setdefault(part, [])
                gone = value is None or (part.startswith("attachment:") and entry.has_lost(value))
                if not gone and value not in values:
                    values.append(value)
    if revisions[-1]["parents"]:
        folder, title = revisions[0].get("path", ["", "Recovered entry"])
        for part, value in {"folder": folder, "title": title, "created": revisions[-1]["time"], "tag:recovered": 0}.items():
            parts.setdefault(part, [value])
    return {part: values for part, values in parts.items() if values}


def attachment_base64(entry, attachment):
    chunks = [entry.chunks[name] for name in chunk_names(attachment)]
    require(blake2b(b"".join(map(blake2b, chunks))).hex() == attachment["hash"], "an attachment is damaged")
    return base64.b64encode(b"".join(chunks)).decode()


def iso_time(milliseconds):
    return (datetime(1970, 1, 1) + timedelta(milliseconds=milliseconds)).isoformat(timespec="milliseconds") + "Z"


def export_entry(id, entry, with_trash):
    revisions = [revision for revision in entry.revisions.values() if revision["id"] not in entry.erased]
    revisions.sort(key=lambda revision: (revision["depth"], revision["id"]), reverse=True)
    parents = {parent for revision in revisions for parent in revision["parents"]}
    heads = [revision for revision in revisions if revision["id"] not in parents]
    trashed = all(head.get("trashed") for head in heads)
    if not heads or (trashed and not with_trash):
        return None
    parts = values_by_part(revisions, entry)

    def ranked(prefix, rank):
        keys = [part[len(prefix) :] for part in parts if part.startswith(prefix)]
        return sorted(keys, key=lambda key: (rank(key, parts[prefix + key][0]), key.encode("utf-16-be", "surrogatepass")))

    def with_losers(prefix, rank):
        for key in ranked(prefix, rank):
            for place, value in enumerate(parts[prefix + key]):
                yield {**value, "name": f"{value['name']} (conflict {place})"} if place else value

    order = [key for keys in parts.get("order", []) for key in keys]
    fields = list(with_losers("field:", lambda key, _: order.index(key) if key in order else len(order)))
    for label in LABELS:
        for place, value in enumerate(parts.get(label, [])[1:], 1):
            fields.append({"name": f"{label} (conflict {place})", "type": "text", "value": value})
    return {
        "id": id,
        "folder": "",
        "title": "",
        **{part: parts[part][0] for part in (*LABELS, "favourite", "archived") if part in parts},
        "tags": ranked("tag:", lambda _, number: number) + ["trash"] * trashed,
        "fields": [{key: field[key] for key in ("name", "type", "value")} for field in fields],
        "attachments": [
            {"name": attachment["name"], "base64": attachment_base64(entry, attachment)}
            for attachment in with_losers("attachment:", lambda _, attachment: attachment["position"])
        ],
        "created": iso_time(parts.get("created", [heads[0]["time"]])[0]),
        "updated": iso_time(heads[0]["time"]),
    }


def export(options):
    def unlock(keyrings):
        if options.recovery_code:
            kind, password = "recovery", ask_code("COFFER_RECOVERY_CODE", "Recovery code", "recovery", 22)
        else:
            kind, password = "passphrase", ask_passphrase("COFFER_PASSPHRASE", "Passphrase")
        key_file = Path(options.key_file).read_bytes() if options.key_file else None
        keys = {}
        for keyring in keyrings:
            if keyring["key"] not in keys:
                keys.update(open_keyring(keyring, kind, password, key_file))
        require(keys, "wrong passphrase, key file or recovery code", LOCKED)
        return keys

    vault, records = read_source(options.source, unlock)
    entries = defaultdict(Entry)
    gather(records, entries)
    spaces = len({name for name, _ in records if name.startswith("space/")})
    if spaces > (gather_hidden(vault, records, entries) if options.hidden else 0):
        warn("there may be more hidden entries: --hidden reads those under one passphrase")
    listed = [(id, entry) for id, entry in entries.items() if id != SETTINGS_ENTRY and not entry.hidden_in]
    exported = [found for id, entry in listed if (found := export_entry(id, entry, options.trash))]
    exported.sort(key=lambda entry: (entry["folder"], entry["title"], entry["id"]))
    return {"format": "coffer", "version": 1, "entries": exported}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="a vault file, a backup, or a sync folder")
    parser.add_argument("--key-file", default=os.environ.get("COFFER_KEY_FILE"), help="the vault's key file")
    parser.add_argument("--recovery-code", action="store_true", help="open with the recovery code")
    parser.add_argument("--hidden", action="store_true", help="add the entries under one hidden passphrase")
    parser.add_argument("--trash", action="store_true", help='add the entries in the trash, tagged "trash"')
    try:
        print(json.dumps(export(parser.parse_args()), indent=2))
        return 0
    except Refusal as refusal:
        message, exit_code = refusal, refusal.exit_code
    except OSError as error:
        message, exit_code = error, USAGE
    except (CryptoError, InvalidTag, sqlite3.DatabaseError, LookupError, TypeError, ValueError) as error:
        message, exit_code = f"the file is damaged, or was tampered with ({type(error).__name__})", DAMAGED
    print(f"error: {message}", file=sys.stderr)
    return exit_code


if __name__ == "__main__":
    sys.exit(main())
