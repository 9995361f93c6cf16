"""The words and figures on an invoice and its slip."""
