"""Documents out: invoices, the dossier and the accountant's file."""
