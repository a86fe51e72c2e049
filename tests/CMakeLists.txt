tuff_add_folders(*)
