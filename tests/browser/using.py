"""What a person does on a page."""

PHONE = {"width": 390, "height": 800}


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


def log_in(page, name, password):
    page.goto("/login")
    type_in(page, {"name": name, "password": password})
    press(page, "Log in")


def sideways(page):
    """What scrolls sideways once everything is unfolded. Only a file's raw rows, which are marked as a region, may."""
    return page.evaluate(
        """() => {
          for (const each of document.querySelectorAll("details")) each.open = true;
          const boxes = [document.documentElement, ...document.querySelectorAll(".scroll:not([aria-label=Rows])")];
          return boxes.filter((box) => box.scrollWidth > box.clientWidth + 1)
            .map((box) => `${box.scrollWidth} px: ${box.innerText.slice(0, 50)}`);
        }"""
    )
