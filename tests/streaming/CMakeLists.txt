tuff_add_test(streaming main.c stalls.c uploads.c LAYER DRIVERS discrete swiftshader CARDS LABELS threads TIMEOUT 120)
