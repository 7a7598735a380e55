from playwright.sync_api import expect


def test_the_api_docs_are_served_locally(page, server):
    page.goto(f"{server.address}/docs")
    page.get_by_role("link", name="rounds", exact=True).click()
    expect(page.get_by_text("Publish Round")).to_be_visible()
