"""Records of collecting money: bank credits, slips and reminders."""
