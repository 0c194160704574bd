from rulebook.models import RequestRule, RuleSet


def request_rule(rule_set: RuleSet, kind: str) -> RequestRule:
    """The rule for this kind of request, or an unsaved default: 25 working days, silence no violation."""
    rule = RequestRule.objects.filter(rule_set=rule_set, kind=kind).first()
    return rule or RequestRule(rule_set=rule_set, kind=kind)
