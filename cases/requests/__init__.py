"""Requests to a manufacturer: service, deadlines, answers, reminders and escalation."""
