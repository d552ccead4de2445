# File uploads (multipart/form-data): request.file() and request.files().
multipart:
  limits:
    # For each file, in bytes.
    fileSize: 10485760
    files: 10
  # To get fields and files in request.body instead:
  # attachFieldsToBody: keyValues
