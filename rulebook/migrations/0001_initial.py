from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import rulebook.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Category",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.SlugField(
                        help_text="Letters, digits and hyphens, for spreadsheets and the API. It cannot be changed later.",
                        max_length=80,
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "method",
                    models.CharField(
                        help_text="The measures of the limits in force may choose another.",
                        max_length=40,
                        verbose_name="usual method",
                    ),
                ),
                (
                    "lowest_limit_exception",
                    models.BooleanField(
                        default=False,
                        help_text="Keeps its own limit when the label also claims a category with a lower one.",
                        verbose_name="excepted from the lowest-limit rule",
                    ),
                ),
                ("note", models.TextField(blank=True)),
            ],
            options={
                "verbose_name_plural": "categories",
                "ordering": ["rule_set__name", "name"],
            },
        ),
        migrations.CreateModel(
            name="ClosureDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(unique=True)),
                ("reason", models.CharField(max_length=200)),
            ],
            options={
                "ordering": ["day"],
            },
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("token", models.UUIDField()),
            ],
        ),
        migrations.CreateModel(
            name="RuleSet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.SlugField(
                        help_text="Letters, digits and hyphens, for spreadsheets and the API. It cannot be changed later.",
                        unique=True,
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("citation", models.CharField(blank=True, max_length=200)),
                (
                    "sell_through_years",
                    models.PositiveSmallIntegerField(
                        default=0,
                        help_text="How long date-coded stock made before a limit took effect may still be sold.",
                        validators=[django.core.validators.MaxValueValidator(50)],
                        verbose_name="sell-through years",
                    ),
                ),
                (
                    "alternatives_need_epa",
                    models.BooleanField(
                        default=False, verbose_name="alternative test methods need US EPA's approval too"
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Source",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.SlugField(unique=True)),
                ("title", models.CharField(max_length=300)),
                ("address", models.URLField(blank=True, max_length=500)),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="TestMethod",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.SlugField(
                        help_text="Letters, digits and hyphens, for spreadsheets and the API. It cannot be changed later.",
                        unique=True,
                    ),
                ),
                ("title", models.CharField(max_length=200)),
                ("assay_kinds", models.JSONField(default=list, verbose_name="assays it serves")),
                ("citation", models.CharField(max_length=200)),
                (
                    "is_alternative",
                    models.BooleanField(
                        default=False,
                        help_text="It can be used once its written approval is on file.",
                        verbose_name="alternative method",
                    ),
                ),
                (
                    "retired",
                    models.BooleanField(
                        default=False, help_text="New results cannot name it. Old ones keep it."
                    ),
                ),
            ],
            options={
                "ordering": ["title"],
            },
        ),
        migrations.CreateModel(
            name="HydrocarbonBin",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "provenance",
                    models.CharField(
                        choices=[
                            ("agency", "Entered by the agency"),
                            ("regulation", "Model-compiled from a copy of the regulation"),
                            ("secondary", "Model-compiled from a secondary source"),
                            ("checked", "Model-compiled, checked against a reference"),
                            ("unconfirmed", "Model-compiled from memory"),
                        ],
                        default="agency",
                        max_length=20,
                    ),
                ),
                ("confirmed_at", models.DateTimeField(editable=False, null=True)),
                ("confirmation_note", models.CharField(blank=True, editable=False, max_length=500)),
                ("bin", models.PositiveSmallIntegerField(unique=True)),
                (
                    "boiling_from_f",
                    rulebook.fields.FigureField(
                        decimal_places=10, max_digits=20, verbose_name="boiling from, °F"
                    ),
                ),
                (
                    "boiling_to_f",
                    rulebook.fields.FigureField(
                        decimal_places=10, max_digits=20, verbose_name="boiling to, °F"
                    ),
                ),
                ("description", models.CharField(max_length=200)),
                (
                    "mir_2010",
                    rulebook.fields.FigureField(
                        decimal_places=10,
                        help_text="17 CCR 94701",
                        max_digits=20,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="MIR (2010), g O₃/g",
                    ),
                ),
                (
                    "mir_2001",
                    rulebook.fields.FigureField(
                        blank=True,
                        decimal_places=10,
                        help_text="17 CCR 94701",
                        max_digits=20,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="MIR (2001), g O₃/g",
                    ),
                ),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["bin"],
            },
        ),
        migrations.CreateModel(
            name="ProhibitedCompound",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("group", models.SlugField()),
                ("cas", models.CharField(max_length=12, verbose_name="CAS number")),
                ("name", models.CharField(max_length=200)),
            ],
            options={
                "ordering": ["group", "name"],
                "constraints": [
                    models.UniqueConstraint(fields=("group", "cas"), name="compound_in_group_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="CoatingTest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("property", models.CharField(max_length=200)),
                ("test_method", models.CharField(max_length=200)),
                ("citation", models.CharField(max_length=200)),
                (
                    "category",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="rulebook.category",
                    ),
                ),
                (
                    "rule_set",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="rulebook.ruleset"),
                ),
            ],
            options={
                "ordering": ["rule_set__name", "citation", "category__name"],
            },
        ),
        migrations.AddField(
            model_name="category",
            name="rule_set",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="categories", to="rulebook.ruleset"
            ),
        ),
        migrations.CreateModel(
            name="Prohibition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "provenance",
                    models.CharField(
                        choices=[
                            ("agency", "Entered by the agency"),
                            ("regulation", "Model-compiled from a copy of the regulation"),
                            ("secondary", "Model-compiled from a secondary source"),
                            ("checked", "Model-compiled, checked against a reference"),
                            ("unconfirmed", "Model-compiled from memory"),
                        ],
                        default="agency",
                        max_length=20,
                    ),
                ),
                ("confirmed_at", models.DateTimeField(editable=False, null=True)),
                ("confirmation_note", models.CharField(blank=True, editable=False, max_length=500)),
                (
                    "made_from",
                    models.DateField(
                        blank=True,
                        help_text="The first date of manufacture covered. Blank: no first date.",
                        null=True,
                    ),
                ),
                (
                    "made_before",
                    models.DateField(
                        blank=True,
                        help_text="The first date of manufacture no longer covered. Blank: no end.",
                        null=True,
                    ),
                ),
                ("citation", models.CharField(max_length=200)),
                ("group", models.SlugField(help_text="A group from the table of prohibited compounds.")),
                (
                    "threshold_percent",
                    rulebook.fields.FigureField(
                        decimal_places=10,
                        help_text="The trace of the whole group that the rule tolerates.",
                        max_digits=20,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="threshold, %",
                    ),
                ),
                (
                    "category",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="rulebook.category",
                    ),
                ),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rule_set",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="rulebook.ruleset"),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rulebook.source",
                    ),
                ),
            ],
            options={
                "ordering": ["rule_set__name", "category__name", "group", "made_from"],
            },
        ),
        migrations.CreateModel(
            name="Limit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "provenance",
                    models.CharField(
                        choices=[
                            ("agency", "Entered by the agency"),
                            ("regulation", "Model-compiled from a copy of the regulation"),
                            ("secondary", "Model-compiled from a secondary source"),
                            ("checked", "Model-compiled, checked against a reference"),
                            ("unconfirmed", "Model-compiled from memory"),
                        ],
                        default="agency",
                        max_length=20,
                    ),
                ),
                ("confirmed_at", models.DateTimeField(editable=False, null=True)),
                ("confirmation_note", models.CharField(blank=True, editable=False, max_length=500)),
                (
                    "made_from",
                    models.DateField(
                        blank=True,
                        help_text="The first date of manufacture covered. Blank: no first date.",
                        null=True,
                    ),
                ),
                (
                    "made_before",
                    models.DateField(
                        blank=True,
                        help_text="The first date of manufacture no longer covered. Blank: no end.",
                        null=True,
                    ),
                ),
                ("citation", models.CharField(max_length=200)),
                (
                    "form",
                    models.CharField(
                        choices=[
                            ("any", "Any form"),
                            ("aerosol", "Aerosol"),
                            ("non-aerosol", "Non-aerosol"),
                            ("liquid", "Liquid"),
                            ("pump-spray", "Pump spray"),
                            ("solid", "Solid"),
                            ("semisolid", "Semisolid"),
                        ],
                        default="any",
                        max_length=20,
                    ),
                ),
                (
                    "area",
                    models.CharField(
                        choices=[
                            ("any", "Any area"),
                            ("outside-south-coast", "Outside the South Coast district"),
                            ("south-coast", "South Coast district"),
                        ],
                        default="any",
                        max_length=30,
                    ),
                ),
                ("measure", models.CharField(max_length=40)),
                (
                    "limit",
                    rulebook.fields.FigureField(
                        decimal_places=10,
                        max_digits=20,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
                (
                    "date_provenance",
                    models.CharField(
                        choices=[
                            ("agency", "Entered by the agency"),
                            ("regulation", "Model-compiled from a copy of the regulation"),
                            ("secondary", "Model-compiled from a secondary source"),
                            ("checked", "Model-compiled, checked against a reference"),
                            ("unconfirmed", "Model-compiled from memory"),
                        ],
                        default="agency",
                        max_length=20,
                        verbose_name="provenance of the start date",
                    ),
                ),
                (
                    "category",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="rulebook.category",
                    ),
                ),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rule_set",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="rulebook.ruleset"),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rulebook.source",
                    ),
                ),
            ],
            options={
                "ordering": ["rule_set__name", "category__name", "form", "measure", "made_from"],
            },
        ),
        migrations.CreateModel(
            name="FragranceAllowance",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "provenance",
                    models.CharField(
                        choices=[
                            ("agency", "Entered by the agency"),
                            ("regulation", "Model-compiled from a copy of the regulation"),
                            ("secondary", "Model-compiled from a secondary source"),
                            ("checked", "Model-compiled, checked against a reference"),
                            ("unconfirmed", "Model-compiled from memory"),
                        ],
                        default="agency",
                        max_length=20,
                    ),
                ),
                ("confirmed_at", models.DateTimeField(editable=False, null=True)),
                ("confirmation_note", models.CharField(blank=True, editable=False, max_length=500)),
                (
                    "made_from",
                    models.DateField(
                        blank=True,
                        help_text="The first date of manufacture covered. Blank: no first date.",
                        null=True,
                    ),
                ),
                (
                    "made_before",
                    models.DateField(
                        blank=True,
                        help_text="The first date of manufacture no longer covered. Blank: no end.",
                        null=True,
                    ),
                ),
                ("citation", models.CharField(max_length=200)),
                (
                    "form",
                    models.CharField(
                        choices=[
                            ("any", "Any form"),
                            ("aerosol", "Aerosol"),
                            ("non-aerosol", "Non-aerosol"),
                            ("liquid", "Liquid"),
                            ("pump-spray", "Pump spray"),
                            ("solid", "Solid"),
                            ("semisolid", "Semisolid"),
                        ],
                        default="any",
                        max_length=20,
                    ),
                ),
                (
                    "allowance_percent",
                    rulebook.fields.FigureField(
                        decimal_places=10,
                        max_digits=20,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="allowance, %",
                    ),
                ),
                (
                    "category",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="rulebook.category",
                    ),
                ),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rule_set",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="rulebook.ruleset"),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rulebook.source",
                    ),
                ),
            ],
            options={
                "ordering": ["rule_set__name", "category__name", "form", "made_from"],
            },
        ),
        migrations.CreateModel(
            name="StarterRow",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("table", models.CharField(max_length=50)),
                ("key", models.CharField(max_length=400)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("table", "key"), name="starter_row_offered_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="Substance",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "provenance",
                    models.CharField(
                        choices=[
                            ("agency", "Entered by the agency"),
                            ("regulation", "Model-compiled from a copy of the regulation"),
                            ("secondary", "Model-compiled from a secondary source"),
                            ("checked", "Model-compiled, checked against a reference"),
                            ("unconfirmed", "Model-compiled from memory"),
                        ],
                        default="agency",
                        max_length=20,
                    ),
                ),
                ("confirmed_at", models.DateTimeField(editable=False, null=True)),
                ("confirmation_note", models.CharField(blank=True, editable=False, max_length=500)),
                ("cas", models.CharField(max_length=12, unique=True, verbose_name="CAS number")),
                ("name", models.CharField(max_length=200)),
                ("synonyms", models.JSONField(blank=True, default=list, help_text="One on each line.")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("organic", "Organic"),
                            ("water", "Water"),
                            ("inorganic", "Inorganic"),
                            ("solid", "Non-volatile organic"),
                            ("petroleum", "Petroleum (the grade decides)"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "carbons",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="carbon atoms"),
                ),
                (
                    "molar_mass",
                    rulebook.fields.FigureField(
                        blank=True,
                        decimal_places=10,
                        max_digits=20,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.0001"))],
                        verbose_name="molar mass, g/mol",
                    ),
                ),
                (
                    "density_g_ml",
                    rulebook.fields.FigureField(
                        blank=True,
                        decimal_places=10,
                        max_digits=20,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.0001"))],
                        verbose_name="density, g/mL",
                    ),
                ),
                (
                    "boiling_c",
                    rulebook.fields.FigureField(
                        blank=True,
                        decimal_places=10,
                        max_digits=20,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(-273)],
                        verbose_name="boiling point, °C",
                    ),
                ),
                (
                    "vapor_pressure_mmhg_20c",
                    rulebook.fields.FigureField(
                        blank=True,
                        decimal_places=10,
                        max_digits=20,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="vapor pressure at 20 °C, mmHg",
                    ),
                ),
                (
                    "lvp",
                    models.BooleanField(
                        blank=True, help_text="17 CCR 94508", null=True, verbose_name="LVP-VOC"
                    ),
                ),
                (
                    "exempt_california",
                    models.BooleanField(
                        default=False, help_text="17 CCR 94508", verbose_name="exempt in California"
                    ),
                ),
                (
                    "exempt_federal",
                    models.BooleanField(
                        default=False, help_text="40 CFR 51.100(s)", verbose_name="federally exempt"
                    ),
                ),
                (
                    "heavy_methyl_ester",
                    models.BooleanField(
                        default=False,
                        help_text="Method 310, 4.2.4",
                        verbose_name="methyl ester of 17 or more carbons",
                    ),
                ),
                (
                    "mir_2010",
                    rulebook.fields.FigureField(
                        blank=True,
                        decimal_places=10,
                        help_text="17 CCR 94700",
                        max_digits=20,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="MIR (2010), g O₃/g",
                    ),
                ),
                (
                    "mir_2001",
                    rulebook.fields.FigureField(
                        blank=True,
                        decimal_places=10,
                        help_text="17 CCR 94700",
                        max_digits=20,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="MIR (2001), g O₃/g",
                    ),
                ),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="RequestRule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("formulation", "Formulation data"),
                            ("explanation", "Explanation of a discrepancy"),
                            ("lvp-sample", "Sample of an LVP-VOC ingredient"),
                            ("sales-data", "Sales data"),
                            ("method-24", "Method 24 analysis"),
                        ],
                        max_length=20,
                        verbose_name="kind of request",
                    ),
                ),
                (
                    "working_days",
                    models.PositiveSmallIntegerField(
                        default=25,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(250),
                        ],
                    ),
                ),
                (
                    "silence_is_violation",
                    models.BooleanField(
                        default=False,
                        help_text="Otherwise it becomes a task for the inspector.",
                        verbose_name="silence is a violation",
                    ),
                ),
                ("citation", models.CharField(blank=True, max_length=200)),
                (
                    "rule_set",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="rulebook.ruleset"),
                ),
            ],
            options={
                "ordering": ["rule_set__name", "kind"],
                "constraints": [
                    models.UniqueConstraint(fields=("rule_set", "kind"), name="request_rule_once")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="category",
            constraint=models.UniqueConstraint(fields=("rule_set", "code"), name="category_code_once"),
        ),
    ]
