def is_workbook(content):
    return False


read_delimited_draft = read_workbook_draft = read_delimited_plan = read_workbook_plan = None
