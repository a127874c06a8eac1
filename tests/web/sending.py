"""Reads a page's forms and sends them as a browser would, by the rules of the HTML standard."""

import html
import re
from html.parser import HTMLParser


class _Forms(HTMLParser):
    def __init__(self):
        super().__init__()
        self.forms, self._name, self._area = [], None, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.forms.append((given, {}))
        elif tag == "input" and "name" in given and given.get("type") not in ("file", "checkbox"):
            value = given.get("value", "")
            self.forms[-1][1][given["name"]] = value if given.get("type") == "hidden" else value.replace("\n", "")
        elif tag == "select":
            self._name = given["name"]
        elif tag == "option" and ("selected" in given or self._name not in self.forms[-1][1]):
            self.forms[-1][1][self._name] = given["value"]
        elif tag == "textarea":
            self._area = given["name"]

    def handle_data(self, text):
        if self._area:
            self.forms[-1][1][self._area] = text.removeprefix("\n").replace("\n", "\r\n")
            self._area = None


def _first_posting(page):
    parser = _Forms()
    parser.feed(page.text)
    return next(form for form in parser.forms if form[0].get("method") == "post")


def inputs(page):
    """The values in the page's first form that posts."""
    return _first_posting(page)[1]


def send(client, page, typed=None, **button):
    attributes, values = _first_posting(page)
    assert set(typed or {}) <= set(values), "the form has no such input"
    return client.post(attributes.get("action") or str(page.url), data=values | (typed or {}) | button)


def words(page):
    """What a person reads on it."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page.text)).split())


def fault_beside(page, name):
    found = re.search(rf'<div id="{re.escape(name)}-about">\s*<p class="fault"><span.*?</span>(.*?)</p>', page.text)
    return found and html.unescape(found[1]).strip()
