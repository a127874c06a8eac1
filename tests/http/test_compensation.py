def test_a_machines_axis_as_a_table(empty_client):
    curve = {"targets_mm": [0, 100], "forward_um": [0, 8], "reverse_um": [-2, 5]}
    empty_client.post("/machines", json={"name": "H/1", "kind": "hobber", "axes": {"z": curve}}).raise_for_status()
    reply = empty_client.get("/compensation-tables/H/1", params={"axis": "z"})
    assert reply.text == "0.000000 0.000000 -0.002000\n100.000000 100.008000 100.005000\n"
    assert empty_client.get("/compensation-tables/H/1").status_code == 404
    assert empty_client.get("/compensation-tables/H/1", params={"axis": "z", "type": 2}).status_code == 422
