// The headers as C++ programs use them. This only has to compile and link.
#include <VEZ.h>
#include <VEZ_ext.h>
#include <tuff/vez.h>
#include <type_traits>

static_assert(std::is_same<VezAttachmentInfo, VezAttachmentReference>::value, "both names");
static_assert(std::is_same<VezMultisampleState, VezMultisampleStateCreateInfo>::value, "both names");
static_assert(std::is_same<VezDepthStencilState, VezPipelineDepthStencilState>::value, "both names");
static_assert(std::is_same<VezCommandBuffer, VkCommandBuffer>::value, "both names");

VkResult (*linked_from_cpp)(VkDevice, VkImage) = vezRemoveImportedVkImage;
