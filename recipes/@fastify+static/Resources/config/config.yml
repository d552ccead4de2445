# Serves the static files in the app's public/ folder, and adds reply.sendFile().
static:
  root: '%kernel.project_dir%/public'
  # The folder need not exist.
  suppressWarning: true
  # prefix: /assets/
  # How long browsers keep a file without asking again.
  # maxAge: 1h
