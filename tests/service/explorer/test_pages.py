import html
import re
from xml.etree import ElementTree

import httpx
import pytest

from tests.support.sample_contracts import BALANCE, EXAMPLES, STRING, TRADE_SCRIPT, assembled
from txkiln.client import payloads
from txkiln.explorer import account, listings

HOSTILE = '<script>alert("x")</script>\u202e'


@pytest.fixture(scope="module")
def web(explored):
    with httpx.Client(base_url=explored.explorer_url, trust_env=False) as client:
        yield client


def words(response):
    """A page's text, as it reads."""
    assert response.status_code == 200, response.text
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", response.text)).split())


def links(response):
    return [html.unescape(link) for link in re.findall(r'(?:href|src)="([^"#]+)', response.text)]


def link_named(response, name):
    return html.unescape(re.search(f'href="([^"]*)">{name}', response.text)[1])


def test_a_transaction_shows_arguments_events_and_changes(devnet, web):
    receipt = devnet.call("0xbe::bank::transfer", "0xb", 30, sender="0xa")

    page = words(web.get(f"/tx/{receipt.hash}"))

    assert "Arguments 1 0xb 2 30" in page
    assert "0xbe::bank::Paid { from : 0xa , to : 0xb , amount : 30 }" in page
    assert f"changed 0xa {BALANCE} amount 100 70" in page
    assert f"total: {receipt.gas_used} gas" in page
    graph = web.get(f"/tx/{receipt.version}/flame.svg")
    assert graph.headers["content-type"] == "image/svg+xml"
    assert ElementTree.fromstring(graph.text)[0].get("data-gas") == str(receipt.gas_used)


@pytest.mark.parametrize(
    ("payload", "instruction"),
    [
        (payloads.script(assembled("script\nfun main()\n    ld_u64 5\n    abort")), "abort"),
        (
            payloads.publish([assembled("module 0xa::m\nfun init_module(s: &signer)\n  ld_u64 5\n  abort")]),
            "abort",
        ),
        (
            payloads.publish(
                [assembled("module 0xa::m\nfun f()\n  ld_u8 1\n  ld_true\n  add\n  pop\n  ret")]
            ),
            "add",
        ),
    ],
    ids=["script", "initializer", "refused module"],
)
def test_the_failing_instruction_is_marked_in_code_that_was_never_stored(devnet, web, payload, instruction):
    receipt = devnet.client.execute(payload, sender="0xa")

    assert re.findall(r'class="failing">\s*(\w+)', web.get(f"/tx/{receipt.version}").text) == [instruction]


@pytest.mark.parametrize(
    ("code", "arguments", "instruction"),
    [
        ("pravda_token/token.pravda", ["0xb", 5], "throw"),
        ("neo_token/nep17_token.nef", ["0xa", "0xb", -5, None], "ASSERTMSG"),
        ("ruby_token/token.mrb", ["0xb", 5], "raise"),
    ],
    ids=["pravda", "neo", "mruby"],
)
def test_another_engine_gets_the_same_pages(devnet, web, code, arguments, instruction):
    published = devnet.publish(EXAMPLES / code, sender="0x70")
    address = published.results[0]
    failed = devnet.client.call(f"{address}::transfer", *arguments, sender="0xa")

    page = web.get(f"/tx/{failed.version}")

    assert instruction in re.search('class="failing">(.*)<', page.text)[1]
    assert f"total: {failed.gas_used:,} gas" in words(page)
    assert f"total: {published.gas_used:,} gas" in words(web.get(f"/tx/{published.version}"))
    assert instruction in words(web.get(f"/code/{address}"))
    assert f"/code/{address}" in links(web.get(f"/account/{address.partition('::')[0]}"))


def test_an_abort_with_no_name_is_listed_by_its_code(devnet, web):
    devnet.client.script(assembled("script\nfun main()\n  ld_u64 77\n  abort"), sender="0xa")

    assert "code 77" in words(web.get("/"))


def test_a_long_trace_can_be_waited_for(devnet, web):
    receipt = devnet.call("0xbe::bank::accrue", 1_500, sender="0xb")

    page = words(web.get(f"/tx/{receipt.version}?wait=1"))

    assert f"total: {receipt.gas_used} gas" in page
    assert "more calls" in page


def test_every_kind_of_entry_has_a_page_and_no_link_is_broken_or_leaves_the_server(devnet, web):
    devnet.fund("0xc", 5)
    devnet.advance_time(60)
    devnet.set_resource("0xc", BALANCE, {"amount": 1})
    devnet.delete_resource("0xc", BALANCE)
    devnet.transfer("0xa", 1, fee_payer="0xc")
    devnet.script(TRADE_SCRIPT, 2, 1, sender="0xa", signers=["0xb"])
    devnet.client.script(TRADE_SCRIPT, 1, 500, sender="0xa", signers=["0xb"])
    devnet.client.execute(payloads.publish([b"not code"], engine="move"))
    devnet.client.call("0x7e::notes::dive")
    seen, waiting = set(), ["/"]

    while waiting:
        link = re.sub(
            r"(^/account/\w+)\?at=\d+", r"\1", waiting.pop()
        )  # or each version would have each account
        if link not in seen:
            seen.add(link)
            assert re.match("/(?!/)", link)
            response = web.get(link)
            assert response.status_code == 200, link
            waiting += links(response)

    assert {f"/tx/{version}" for version in range(devnet.client.info().version + 1)} < seen


def test_an_account_shows_resources_and_modules_now_and_in_the_past(devnet, web):
    before = devnet.call("0xbe::bank::transfer", "0xb", 30, sender="0xa").version - 1

    assert "{ amount : 70 }" in words(web.get("/account/000A"))
    assert "{ amount : 100 }" in words(web.get(f"/account/0xa?at={before}"))
    assert {"/code/0xbe::bank", "/code/0xbe::interest"} < set(links(web.get("/account/0xbe")))


def test_long_lists_go_on_over_pages_with_no_gap(devnet, web):
    count = account.RESOURCES_ON_PAGE + 2
    types = [f"{'vector<' * (index // 6)}u{8 << index % 6}{'>' * (index // 6)}" for index in range(count)]
    calls = [payloads.call("0x7e::notes::keep", [], type_args=[f"vector<{type_}>"]) for type_ in types]
    devnet.client.submit_batch(devnet.client.prepare(call, sender="0xc") for call in calls)
    devnet.call("0xbe::bank::pay_all", ["0xa"] * (listings.PAGE_SIZE + 2), 1, sender="0xa")

    for first, name, marker, rest in (
        ("/account/0xc", "More resources", "written at version", 2),
        ("/events?type=0xbe::bank::Paid", "Later events", '"field">amount', 2),
        ("/?sender=0xc", "Older transactions", "<tr data-hash", listings.PAGE_SIZE),
    ):
        assert web.get(link_named(web.get(first), name)).text.count(marker) == rest


def test_search_finds_each_kind_of_thing(devnet, web):
    sent = devnet.call("0xbe::bank::transfer", "0xb", 30, sender="0xa")
    expected = {
        f" {sent.version} ": f"/tx/{sent.version}",
        sent.hash[2:].upper(): f"/tx/{sent.version}",
        "0XBE": "/account/0xbe",
        f"{0xBE:064x}": "/account/0xbe",
        "be :: bank": "/code/0xbe::bank",
        "0xbe::bank::transfer": "/code/0xbe::bank#transfer",
        "0xbe::bank::Paid": "/events?type=0xbe%3A%3Abank%3A%3APaid",
    }

    assert {text: web.get("/search", params={"q": text}).headers["location"] for text in expected} == expected


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/tx/999999", 404),
        ("/tx/9999999999999999999", 404),
        ("/tx/0x" + "0" * 64, 404),
        ("/tx/latest", 400),
        ("/tx/0/flame.svg", 400),
        ("/code/0xbe::nothing", 404),
        ("/account/alice", 400),
        ("/account/0xa?at=999999", 404),
        ("/account/0xa?item=zz", 400),
        ("/account/0xa?type=%00", 400),
        ("/?from=-1", 400),
        ("/events", 400),
        ("/search?q=999999", 404),
        ("/search?q=%00::%ff", 404),
    ],
)
def test_a_wrong_address_gets_a_page_that_says_so(web, path, status):
    response = web.get(path)

    assert (response.status_code, response.headers["content-type"]) == (status, "text/html; charset=utf-8")


def test_text_from_contracts_and_from_the_query_stays_text(devnet, web):
    kept = devnet.call("0x7e::notes::keep", HOSTILE, type_args=[STRING], sender="0xc")
    complaint = devnet.client.call("0x7e::notes::complain", HOSTILE.encode())

    for path in (f"/tx/{kept.version}", f"/tx/{complaint.version}", "/account/0xc", f"/search?q={HOSTILE}"):
        response = web.get(path)
        assert "&lt;script&gt;alert(" in response.text
        assert "<script>" not in response.text
        assert "\u202e" not in response.text
        assert "default-src 'none'" in response.headers["content-security-policy"]


def test_a_foreign_host_is_refused_and_nothing_can_be_posted(web):
    assert web.get("/", headers={"Host": "attacker.example"}).status_code == 400
    assert web.get("/", headers={"Host": "localhost:8080"}).status_code == 200
    assert web.post("/search").status_code == 405
