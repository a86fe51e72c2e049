/* A capture as one page: page/page.html, which cmake/InspectorPage.cmake fills and embeds, around the JSON. */
#include "inspect/formats.h"

extern const unsigned char inspector_page_head[];
extern const unsigned char inspector_page_tail[];

void write_html(text *out, const capture *capture) {
    text_put(out, (const char *)inspector_page_head);
    write_json(out, capture);
    text_put(out, (const char *)inspector_page_tail);
}
