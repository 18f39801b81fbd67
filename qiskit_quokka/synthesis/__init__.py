"""The search over depths, what lies past its reach, and the checks on every answer."""
