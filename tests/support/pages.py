"""Reading back what a page holds."""

import json
import re


def data_of(html):
    [text] = re.findall(r'type="application/json">(.*?)</script>', html)
    return json.loads(text)
