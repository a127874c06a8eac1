def test_a_template_reads_back(empty_client):
    template = empty_client.get("/files/templates/stock", params={"format": "xlsx"}).content
    assert empty_client.post("/files/read", content=template).json()["summary"] == {"gears": 7, "sizes": 5}
    assert empty_client.get("/files/templates/other").status_code == 404


def test_options_are_in_the_query(empty_client):
    table = "quantity;value\nedge_form_um;1,250\n"
    assert empty_client.post("/files/read", content=table).status_code == 422
    assert empty_client.post("/files/read?decimal=comma", content=table).json()["records"][0]["value"] == 1.25


def test_a_file_has_its_own_limit(empty_client, monkeypatch):
    table = b"edge_form_um\n1\n" + (b" " * 99_999 + b"\n") * 30
    assert empty_client.post("/files/read", content=table).status_code == 200
    monkeypatch.setattr("api.shared.inputs.LARGEST_BYTES", 1_000_000)
    assert empty_client.post("/files/read", content=table).status_code == 413
    assert empty_client.post("/files/read", content=iter([table])).status_code == 413
