"""Forms made from a model's fields and error sources.

    form = Form(HobbingSetup, stored_fields, prefix="setup")
    fields = form.read(typed)                      # raises InputError
    page(request, "...", form=form.filled(typed, error.faults))

A template draws it with `{% from "form.html" import fields %}{{ fields(form) }}`, and links /static/forms.css.
"""

from api.web.forms.form import Form
from api.web.forms.posted import Posted, Typed

__all__ = ["Form", "Posted", "Typed"]
