# cmake -DOUTPUT=files.c "-DFILES=a;b" -P Embed.cmake writes the table `example_files`.

set(arrays "")
set(rows "")
set(number 0)
foreach(path IN LISTS FILES)
    cmake_path(GET path FILENAME name)
    file(READ "${path}" hex HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
    string(APPEND arrays "static const unsigned char file_${number}[] = {${bytes}0};\n")
    string(APPEND rows "    {\"${name}\", file_${number}, sizeof file_${number} - 1},\n")
    math(EXPR number "${number} + 1")
endforeach()
file(WRITE "${OUTPUT}" "#include \"example.h\"\n${arrays}const example_file example_files[] = {\n${rows}    {0},\n};\n")
