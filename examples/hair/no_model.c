/* Takes the place of model.c in a build without assimp. */
#include "subject.h"

const char *subject_load_model(subject *subject, const char *path, float density) {
    (void)subject, (void)path, (void)density;
    return "this program was built without assimp, which reads models";
}
