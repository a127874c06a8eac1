TABLE = b"measured_at,quantity,value,unit\n2024-03-01,F/a,0.005,mm\n"


def test_an_upload_is_previewed_stored_fetched_and_retracted(client):
    query = {"tool": "insert-1", "file_name": 'C:\\x\\Maß"\r\n.csv'}
    assert client.post("imports/preview", params=query, content=TABLE).json()["unmapped"][0]["name"] == "F/a"
    assert client.post("imports", params=query, content=TABLE).json()["errors"][0]["field"] == "row 2"
    stored = client.post("imports", params=query | {"map": "F/a=edge_form_um"}, content=TABLE)
    assert (stored.status_code, stored.json()["file_name"]) == (201, 'Maß"__.csv')
    address = f"imports/{stored.json()['id']}"
    assert client.get(f"{address}/file").content == TABLE
    assert "insert-1,,edge_form_um" in client.get("dump?what=measurements&format=csv").text
    assert client.post(f"{address}/retract").json()["retracted_at"]
    assert client.get("measurements").json()["items"] == []
    assert client.delete("mappings/F/a").status_code == 200


def test_too_large_a_body_and_a_form_are_refused(client, monkeypatch):
    assert client.post("imports", files={"file": TABLE}).status_code == 415
    monkeypatch.setattr("api.shared.inputs.LARGEST_BYTES", 10)
    assert client.post("imports", content=TABLE).status_code == 413
    assert client.post("imports", content=iter([TABLE])).status_code == 413
