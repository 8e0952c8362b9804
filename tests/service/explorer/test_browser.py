"""Headless Chromium on the explorer. Set TXKILN_SCREENSHOTS to a folder to keep a picture of each page."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.sample_contracts import STRING, line_of

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(BROWSER is None, reason="there is no Chromium on PATH")
expect.set_options(timeout=60_000)


@pytest.fixture
def page(devnet):
    """Fails the test on an error in the console, on a dialog, and on a request to anywhere else."""
    troubles = []
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=BROWSER) as browser:
        page = browser.new_page(base_url=devnet.explorer_url, viewport={"width": 1200, "height": 940})
        page.set_default_timeout(60_000)
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", troubles.append)
        page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
        page.on(
            "request", lambda request: request.url.startswith(devnet.explorer_url) or troubles.append(request)
        )
        yield page
    assert troubles == []


def screenshot(page, name):
    if folder := os.environ.get("TXKILN_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"))


def test_a_visit_from_a_live_failure_to_its_instruction_and_on_to_an_account(devnet, page):
    page.goto("/")
    newest = page.locator(".entries tbody tr").first
    snapshot = devnet.snapshot()

    devnet.fund("0xc", 1_000)
    expect(newest).to_contain_text("1,000 to 0xc")
    devnet.revert(snapshot)
    failed = devnet.client.call("0xbe::bank::pay_all", ["0xb", "0xc"], 10, sender="0xa")
    expect(newest).to_contain_text("E_NO_ACCOUNT")
    expect(page.locator(".entries")).not_to_contain_text("1,000 to 0xc")
    expect(page.get_by_role("status")).to_have_text("live")
    screenshot(page, "transactions")

    newest.get_by_text("0xbe::bank::pay_all").click()
    expect(page.locator(".failing")).to_contain_text("abort")
    expect(page.locator(".stack li").first).to_contain_text(f"bank.move:{line_of('assert!(exists<Balance>')}")
    expect(page.get_by_role("img", name="Gas flame graph")).to_contain_text(f"total: {failed.gas_used} gas")
    screenshot(page, "explorer")

    page.get_by_role("link", name="0xbe::bank::deposit at offset 1").click()
    expect(page.locator(":target")).to_contain_text("call balance")
    expect(page.locator(":target")).to_be_in_viewport()
    screenshot(page, "code")

    devnet.call("0x7e::notes::keep", "<img src=x onerror=alert(1)>", type_args=[STRING], sender="0xa")
    page.wait_for_load_state()
    page.keyboard.type("/0XA\n")
    expect(page.locator("#resources")).to_contain_text("<img src=x onerror=alert(1)>")
    expect(page.locator("#resources")).to_contain_text("{amount: 100}")
    screenshot(page, "account")

    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"/tx/{failed.version}")
    assert page.locator("html").evaluate("page => page.scrollWidth") == 390
    screenshot(page, "phone")
