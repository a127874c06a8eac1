"""What a person does on a page."""


def field(page, name):
    return page.locator(f'[name="{name}"]')


def type_in(page, values):
    for name, text in values.items():
        control = field(page, name)
        (control.select_option if control.evaluate("it => it.matches('select')") else control.fill)(text)


def press(page, label):
    page.get_by_role("button", name=label, exact=True).first.click()


def from_the_menu(page, label):
    page.get_by_text("Menu", exact=True).click()
    page.get_by_role("navigation", name="Main").get_by_role("link", name=label, exact=True).click()
