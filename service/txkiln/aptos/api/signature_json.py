"""Authenticators as JSON, in both directions."""

from collections.abc import Mapping

from txkiln.aptos.api.fields import Fields
from txkiln.aptos.api.move_state import hex_text
from txkiln.aptos.proofs import (
    MAX_KEYS,
    MULTI_ED25519_BITMAP_BYTES,
    Curve,
    OnCurve,
    Proof,
    Scheme,
    read_group,
)
from txkiln.aptos.signed import Authenticator, Form
from txkiln_vm.outcome import Json

_SCHEMES = {f"{scheme.name.lower()}_signature": scheme for scheme in Scheme}
_CURVES = {curve.name.lower(): curve for curve in Curve}
_FORMS = {form.name.lower() + "_signature" * (form is not Form.SINGLE_SENDER): form for form in Form}
_NAME_OF_FORM = {form: name for name, form in _FORMS.items()}


def authenticator_json(authenticator: Authenticator) -> Json:
    sender, *rest = map(_proof_json, authenticator.proofs)
    shown: dict[str, Json] = {"type": _NAME_OF_FORM[authenticator.form]}
    if authenticator.others is None:
        return sender | shown  # the outer type hides the inner one, as on Aptos
    if authenticator.fee_payer is not None:
        shown |= {"fee_payer_address": hex(authenticator.fee_payer), "fee_payer_signer": rest.pop()}
    addresses = list(map(hex, authenticator.others))
    return shown | {"sender": sender, "secondary_signer_addresses": addresses, "secondary_signers": rest}


def read_authenticator(fields: Fields) -> Authenticator:
    form = fields["type"].choice({**_FORMS, "no_account_signature": Form.SINGLE_SENDER})
    if form is Form.SINGLE_SENDER:
        return Authenticator(form, [_read_proof(fields, _hidden_scheme(fields))])
    if form in (Form.ED25519, Form.MULTI_ED25519):
        return Authenticator(form, [_read_proof(fields)])
    proofs = [_read_proof(fields["sender"]), *fields["secondary_signers"].each(_read_proof)]
    others = fields["secondary_signer_addresses"].each(Fields.address)
    if form is Form.MULTI_AGENT:
        return Authenticator(form, proofs, others)
    proofs.append(_read_proof(fields["fee_payer_signer"]))
    return Authenticator(form, proofs, others, fields["fee_payer_address"].address())


def _proof_json(proof: Proof) -> dict[str, Json]:
    shown: dict[str, Json] = {"type": f"{proof.scheme.name.lower()}_signature"}
    show = _tagged if proof.scheme in (Scheme.SINGLE_KEY, Scheme.MULTI_KEY) else _bare
    keys, signatures = list(map(show, proof.keys)), list(map(show, proof.signatures.values()))
    match proof.scheme:
        case Scheme.ED25519 | Scheme.SINGLE_KEY:
            shown |= {"public_key": keys[0], "signature": signatures[0]}
        case Scheme.MULTI_ED25519:
            bitmap = hex_text(proof.bitmap(MULTI_ED25519_BITMAP_BYTES))
            shown |= {"public_keys": keys, "signatures": signatures}
            shown |= {"threshold": proof.threshold, "bitmap": bitmap}
        case Scheme.MULTI_KEY:
            pairs = zip(proof.signatures, signatures, strict=True)
            indexed: Json = [{"index": index, "signature": signature} for index, signature in pairs]
            shown |= {"public_keys": keys, "signatures": indexed, "signatures_required": proof.threshold}
    return shown


def _bare(item: OnCurve) -> Json:
    return hex_text(item.data)


def _tagged(item: OnCurve) -> Json:
    return {"type": item.curve.name.lower(), "value": hex_text(item.data)}


def _hidden_scheme(fields: Fields) -> Scheme:
    if fields["public_keys"].is_given:
        return Scheme.MULTI_ED25519 if fields["bitmap"].is_given else Scheme.MULTI_KEY
    if not fields["public_key"].is_given:
        return Scheme.NO_ACCOUNT
    return Scheme.SINGLE_KEY if isinstance(fields["public_key"].value, Mapping) else Scheme.ED25519


def _read_proof(fields: Fields, scheme: Scheme | None = None) -> Proof:
    """The sizes of keys and signatures are checked later, when its BCS is read."""
    scheme = fields["type"].choice(_SCHEMES) if scheme is None else scheme
    read = _read_tagged if scheme in (Scheme.SINGLE_KEY, Scheme.MULTI_KEY) else _read_bare
    if scheme is Scheme.NO_ACCOUNT:
        return Proof(scheme)
    if scheme in (Scheme.ED25519, Scheme.SINGLE_KEY):
        return Proof(scheme, [read(fields["public_key"])], {0: read(fields["signature"])})
    keys = fields["public_keys"].each(read)
    if len(keys) > MAX_KEYS:
        raise fields["public_keys"].error(f"at most {MAX_KEYS} keys")
    if scheme is Scheme.MULTI_ED25519:
        signatures, bitmap = fields["signatures"].each(read), fields["bitmap"].data()[:MAX_KEYS]
        return read_group(scheme, keys, fields["threshold"].number(MAX_KEYS), signatures, bitmap)
    indexed = fields["signatures"].each(
        lambda each: (each["index"].number(len(keys) - 1), read(each["signature"]))
    )
    return Proof(scheme, keys, dict(sorted(indexed)), fields["signatures_required"].number(MAX_KEYS))


def _read_bare(fields: Fields) -> OnCurve:
    return OnCurve(Curve.ED25519, fields.data())


def _read_tagged(fields: Fields) -> OnCurve:
    return OnCurve(fields["type"].choice(_CURVES), fields["value"].data())
