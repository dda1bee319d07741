"""The model `dilute-water`: gases and liquids in water, and water in liquids, learned from measurements."""
