parameters:
  site_name: Field Notes

# The app's config loads after the bundles', so this replaces the blog's own title.
blog:
  title: '%site_name%'
