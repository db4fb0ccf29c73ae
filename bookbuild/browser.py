"""The Chromium that prints the PDF and that the tests use."""

import os
import shutil

from playwright.sync_api import Browser, Playwright

_UNWANTED = [
    # The address bar's hidden pages, which cost each new window a second.
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "InitialWebUI", "PreloadTopChromeWebUI"),
    # Playwright disables these too, but Chromium reads only the last list.
    *("AimEnabled", "LensOverlay", "MediaRouter", "NetworkTimeServiceQuerying"),
    *("OptimizationHints", "PreconnectToSearch", "HttpsUpgrades", "PaintHolding"),
    *("AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose"),
]
_QUIET = [
    *("--disable-background-networking", "--disable-component-update", "--disable-quic"),
    f"--disable-features={','.join(_UNWANTED)}",
]


def chromium() -> str | None:
    """The browser's program, if there is one."""
    names = [os.environ.get("FJBV_BROWSER", "chromium"), "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Playwright) -> Browser:
    """That browser, without its background traffic and work."""
    return playwright.chromium.launch(executable_path=chromium(), args=_QUIET)
