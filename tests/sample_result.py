"""A result made by hand, with a user's text in every place that takes some."""

from dataclasses import dataclass

import numpy as np

from femrc.results import DesignValue, Result, Summary, Table

MARKUP = "<script>document.title='ran'</script><img src=x> & {{ 7*7 }}"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sample(Result):
    job = "section check"

    text: str = "ULS"
    count: int = 30

    def _data(self):
        return {"factors": np.array([1.5, np.inf, np.nan]), "steps": np.int64(3)}

    def summary(self):
        table = Table(self.text, (self.text, "factor"), [(self.text, row + 0.5) for row in range(self.count)])
        return Summary(
            headline=self.text,
            lines=[self.text],
            results=[table],
            inputs=[Table("Given", ("item",), [(self.text,)])],
            design_values=[DesignValue(self.text, self.text, self.text, self.text)],
            assumptions=[self.text],
            not_checked=[self.text],
            numerical_checks=[Table("Residuals", ("item",), [(self.text,)])],
        )
