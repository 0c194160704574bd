from accounts.models.agency import Agency, today
from accounts.models.companies import Company, Invitation, Membership
from accounts.models.users import User

__all__ = ["Agency", "Company", "Invitation", "Membership", "User", "today"]
