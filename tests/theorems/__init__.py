"""The paper's claims, each checked on the product and seen to fail on a rule that is broken."""
