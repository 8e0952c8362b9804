"""The templates, and how they show values. Everything that passes through them is escaped."""

import json
import re
from urllib.parse import quote, urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from txkiln.client.text import printable, short, time_text, values_text

MAX_VALUE_CHARACTERS = 8_000
ONE_LINE_CHARACTERS = 72
MAX_SPREAD_DEPTH = 6
_TOKEN = re.compile(r'("(?:[^"\\]|\\.)*")(:?)|(-?[0-9][0-9.eE+-]*|true|false|null)|(\n)|[^"0-9tfn\n-]+|.')
_ADDRESS = re.compile(r"0x[0-9a-f]{1,64}")


def link(*path: object, **query: object) -> str:
    given = urlencode({name: value for name, value in query.items() if value not in (None, "")})
    return "/" + "/".join(quote(str(part), safe=":") for part in path) + (f"?{given}" if given else "")


def value_markup(value: object, limit: int = MAX_VALUE_CHARACTERS) -> Markup:
    """JSON in colour. Whatever has the form of an address links to that account."""
    text = json.dumps(value, ensure_ascii=False)
    if len(text) < limit:
        text = _laid_out(value, 0)
    shown = Markup().join(map(_token_markup, _TOKEN.finditer(text[:limit])))
    if len(text) > limit:
        shown += Markup('<i class="dim"> and {:,} more characters</i>').format(len(text) - limit)
    return Markup('<code class="value">{}</code>').format(shown)


def _laid_out(value: object, depth: int) -> str:
    """JSON in which only what does not fit on a line is spread over several."""
    text = json.dumps(value, ensure_ascii=False)
    if len(short(text)) <= ONE_LINE_CHARACTERS or depth == MAX_SPREAD_DEPTH:
        return text
    if isinstance(value, dict):
        parts = [
            f"{json.dumps(name, ensure_ascii=False)}: {_laid_out(value[name], depth + 1)}" for name in value
        ]
    elif isinstance(value, list) and any(isinstance(item, dict | list) for item in value):
        parts = [_laid_out(item, depth + 1) for item in value]
    else:
        return text
    margin = "\n" + "  " * depth
    return text[0] + ",".join(f"{margin}  {part}" for part in parts) + margin + text[-1]


def _token_markup(token: re.Match[str]) -> Markup:
    string, colon, literal, line_break = token.groups()
    if string is None and literal is None:
        return escape(line_break or printable(token[0]))
    bare = literal or string[1:-1]
    if colon:
        return Markup('<span class="field">{}</span>:').format(printable(bare))
    if literal or re.fullmatch("-?[0-9]+", bare):
        return Markup('<span class="number">{}</span>').format(bare)
    if _ADDRESS.fullmatch(bare):
        return Markup('<a href="{0}" title="{1}">{2}</a>').format(link("account", bare), bare, short(bare))
    return Markup('<span class="string">{}</span>').format(printable(string))


def _finalize(value: object) -> object:
    """Invisible characters are spelt out, since they can disguise or reorder what stands around them."""
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


TEMPLATES = Environment(
    loader=PackageLoader("txkiln.explorer"),
    autoescape=True,
    undefined=StrictUndefined,
    finalize=_finalize,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
TEMPLATES.filters.update(
    short=short, value=value_markup, values=values_text, time=time_text, number="{:,}".format
)
TEMPLATES.globals.update(link=link)
