"""What customers are sent: statutory papers, notices of a revision, and mail."""
