from tests.examples import OIL_MODEL, OIL_RECIPE, oil_table


def store_example(api):
    """Stores a small model and its data, and gives the request that estimates it."""
    vintage = api.post("/datasets", files={"file": ("oil.csv", oil_table().to_csv())})
    version = api.post("/models", json={"name": "oil", "text": OIL_MODEL, "recipe": OIL_RECIPE})
    return {
        "kind": "estimation",
        "vintage_id": vintage.json()["id"],
        "model_version_id": version.json()["id"],
        "sampling": {"draws": 1000},
        "forecast": {"draws": 100},
    }
