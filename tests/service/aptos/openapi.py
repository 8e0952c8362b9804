"""Checks replies against Aptos's OpenAPI file, which is not in the repository.

The file contradicts Aptos's own node in five places. `_mend` widens those, and nothing else.
"""

import functools
import json
import re

import pytest
from jsonschema import Draft4Validator

from tests.support.outside_data import outside

SPEC = "aptos-api/spec.json"


@functools.cache
def specification():
    """None without the file."""
    try:
        document = json.loads(outside(SPEC).read_text())
    except pytest.skip.Exception:
        return None
    _mend(document["components"]["schemas"])
    return document


def _mend(schemas):
    # An ABI has references, type parameters and function types, as in `&signer` and `T0`.
    schemas["MoveType"]["pattern"] = r"^(&(mut )?)?(T[0-9]+$|\|.+|" + schemas["MoveType"]["pattern"][1:] + ")"
    # A struct may have two type arguments.
    schemas["MoveStructTag"]["pattern"] = schemas["MoveStructTag"]["pattern"].replace("<>", "<>, ")
    # It asks `type` to be both single_sender and the inner kind. A node sends the first.
    kinds = ("Ed25519", "MultiEd25519", "SingleKey", "MultiKey")
    inner = [{"$ref": f"#/components/schemas/{kind}Signature"} for kind in kinds]
    schemas["TransactionSignature_AccountSignature"]["allOf"][1] = {"anyOf": [*inner, {"maxProperties": 1}]}
    # Twice it asks for an object that is also a string.
    del schemas["MoveValue"]["type"]
    schemas["ReplayProtector"] = schemas["ReplayProtector_string(U64)"]["allOf"][0]


def check_reply(method, path, status, headers, body):
    """Returns the operation's name, or None for a path that the file does not have."""
    document = specification()
    for template, operations in document["paths"].items() if document else ():
        pattern = "/v1" + re.sub(r"\{\w+\}", "[^/]+", template.rstrip("/")) + "/?"
        if re.fullmatch(pattern, path) and (operation := operations.get(method.lower())):
            # The file lists no 415, which a node sends too.
            described = operation["responses"]["400" if status == 415 else str(status)]
            required = [name for name, each in described.get("headers", {}).items() if each.get("required")]
            assert {name.lower() for name in required} <= set(headers)
            schema = described["content"]["application/json"]["schema"]
            validator = Draft4Validator({**schema, "components": document["components"]})
            errors = [f"{error.json_path}: {error.message[:300]}" for error in validator.iter_errors(body)]
            assert not errors, f"{method} {path}"
            return operation["operationId"]
    return None


def check_response(response):
    """For a response of httpx that has been read."""
    if response.headers.get("content-type") != "application/json":
        return None
    request = response.request
    return check_reply(
        request.method, request.url.path, response.status_code, response.headers, response.json()
    )
