#!/usr/bin/env python3
"""Writes src/device/creation/capability_tables.c from the Khronos registries.

    scripts/capabilities.py VK_XML SPIRV_CORE_GRAMMAR_JSON

The first file is in Vulkan-Headers and the second in SPIRV-Headers; the Vulkan SDK has both. The tables hold only
numbers and strings, so they compile against headers that are older than the registries.
"""

from __future__ import annotations

import json
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

OUTPUT = Path(__file__).resolve().parent.parent / "src/device/creation/capability_tables.c"

# The extensions that only let shaders do more, and so are turned on wherever they exist. The number is the first
# VK_HEADER_VERSION that has the extension, or 0 if that is 239 or older. One comes after those that it depends on.
SHADER_ONLY = {
    "VK_AMD_gcn_shader": 0,
    "VK_AMD_shader_ballot": 0,
    "VK_AMD_shader_early_and_late_fragment_tests": 0,
    "VK_AMD_shader_explicit_vertex_parameter": 0,
    "VK_AMD_shader_fragment_mask": 0,
    "VK_AMD_shader_image_load_store_lod": 0,
    "VK_AMD_shader_trinary_minmax": 0,
    "VK_AMD_texture_gather_bias_lod": 0,
    "VK_ARM_shader_core_builtins": 0,
    "VK_EXT_fragment_shader_interlock": 0,
    "VK_EXT_post_depth_coverage": 0,
    "VK_EXT_shader_atomic_float": 0,
    "VK_EXT_shader_atomic_float2": 0,
    "VK_EXT_shader_image_atomic_int64": 0,
    "VK_EXT_shader_stencil_export": 0,
    "VK_EXT_shader_subgroup_ballot": 0,
    "VK_EXT_shader_subgroup_vote": 0,
    "VK_INTEL_shader_integer_functions2": 0,
    "VK_KHR_fragment_shader_barycentric": 0,
    "VK_KHR_ray_tracing_maintenance1": 0,
    "VK_KHR_shader_clock": 0,
    "VK_KHR_shader_subgroup_uniform_control_flow": 0,
    "VK_KHR_workgroup_memory_explicit_layout": 0,
    "VK_NV_compute_shader_derivatives": 0,
    "VK_NV_cooperative_matrix": 0,
    "VK_NV_fragment_shader_barycentric": 0,
    "VK_NV_shader_image_footprint": 0,
    "VK_NV_shader_sm_builtins": 0,
    "VK_NV_shader_subgroup_partitioned": 0,
    "VK_KHR_ray_tracing_position_fetch": 249,
    "VK_KHR_cooperative_matrix": 255,
    "VK_KHR_shader_expect_assume": 276,
    "VK_KHR_shader_float_controls2": 276,
    "VK_KHR_shader_maximal_reconvergence": 276,
    "VK_KHR_shader_quad_control": 276,
    "VK_KHR_shader_subgroup_rotate": 276,
    "VK_NV_shader_atomic_float16_vector": 278,
    "VK_NV_raw_access_chains": 279,
    "VK_EXT_shader_replicated_composites": 286,
    "VK_KHR_shader_relaxed_extended_instruction": 288,
    "VK_KHR_compute_shader_derivatives": 295,
    "VK_NV_cooperative_matrix2": 300,
    "VK_NV_cooperative_vector": 307,
    "VK_KHR_shader_bfloat16": 311,
    "VK_EXT_shader_float8": 317,
    "VK_KHR_shader_untyped_pointers": 325,
    "VK_KHR_shader_fma": 329,
    "VK_EXT_shader_long_vector": 337,
    "VK_EXT_shader_subgroup_partitioned": 340,
    "VK_VALVE_shader_mixed_float_dot_product": 344,
}

# Features of those extensions that cost time, or that are not for shaders.
LEFT_OFF = re.compile(r"RobustBufferAccess|TraceRaysIndirect2|^sparse")

# These need nothing of a device: Tuff removes the notes that they add, or Vulkan 1.3 has their types anyway.
UNCHECKED = re.compile(r"SPV_GOOGLE_|SPV_AMD_gpu_shader_")

CORE_VERSION = re.compile(r"VK_VERSION_1_[0-3]")


@dataclass(frozen=True)
class Way:
    """One way for a device to have a capability: an extension, a feature, or both."""

    extension: str | None
    struct: str | None = None
    feature: str | None = None


class Registry:
    """What the tables need of vk.xml."""

    def __init__(self, path: str) -> None:
        self.root = ElementTree.parse(path).getroot()
        self.types = {item.get("name", ""): item for item in self.root.iterfind("types/type[@category='struct']")}
        self.extensions = {item.get("name", ""): item for item in self.root.iterfind("extensions/extension")}
        self.struct_types: dict[str, int] = {}
        for owner in [*self.extensions.values(), *self.root.iterfind("feature")]:
            for enum in owner.iterfind("require/enum[@extends='VkStructureType']"):
                if enum.get("offset"):
                    block = int(enum.get("extnumber") or owner.get("number", "")) - 1
                    self.struct_types[enum.get("name", "")] = 1000000000 + 1000 * block + int(enum.get("offset", ""))
                elif enum.get("value"):
                    self.struct_types[enum.get("name", "")] = int(enum.get("value", ""))

    def version(self) -> str:
        pattern = r"VK_HEADER_VERSION (\d+)"
        return str(max(int(number) for number in re.findall(pattern, "".join(self.root.itertext()))))

    def struct(self, name: str) -> Element:
        found = self.types[name]
        return self.struct(found.get("alias", "")) if found.get("alias") else found

    def struct_type(self, name: str) -> int:
        return self.struct_types[self.struct(name).findall("member")[0].get("values", "")]

    def features(self, name: str) -> list[str]:
        return [member.findtext("name", "") for member in self.struct(name).findall("member")[2:]]

    def feature_struct(self, extension: str) -> str | None:
        for item in self.extensions[extension].iterfind("require/type"):
            name = item.get("name", "")
            if name in self.types and "VkPhysicalDeviceFeatures2" in self.struct(name).get("structextends", ""):
                return name
        return None

    def is_core(self, name: str) -> bool:
        promoted = self.extensions[name].get("promotedto", "") if name in self.extensions else name
        return bool(CORE_VERSION.fullmatch(promoted))

    def dependency(self, extension: str) -> str | None:
        """The one extension that this one needs beside Vulkan 1.3, if any."""
        names = re.findall(r"\w+", self.extensions[extension].get("depends", ""))
        needed = sorted({name for name in names if not self.is_core(name)})
        if len(needed) > 1:
            sys.exit(f"{extension} depends on {needed}, and the table has room for one")
        return needed[0] if needed else None

    def ways(self, item: Element) -> list[Way]:
        """Empty if Vulkan 1.3 has it, or has a feature or a property for it."""
        ways = []
        for enable in item:
            needs = enable.get("version") or enable.get("extension") or enable.get("requires", "")
            extensions = [name for name in needs.split(",") if name in self.extensions]
            if any(CORE_VERSION.fullmatch(name) for name in needs.split(",")):
                return []
            if enable.get("struct") and "Vulkan14" in enable.get("struct", ""):
                ways.append(Way(None, enable.get("struct"), enable.get("feature")))
            elif extensions:
                ways.append(Way(extensions[0], enable.get("struct"), enable.get("feature")))
        # A message names the first.
        return sorted(ways, key=lambda way: way.extension is None)


def quoted(text: str | None) -> str:
    return f'"{text}"' if text else "NULL"


def way_row(registry: Registry, number: int | str, name: str, way: Way) -> str:
    start = f"{number}, {quoted(name)}, {quoted(way.extension)}"
    if not way.struct or not way.feature:
        return f"    {{{start}}},"
    place = f"{registry.struct_type(way.struct)}, {registry.features(way.struct).index(way.feature)}"
    row = f"    {{{start}, {quoted(way.feature)}, {place}}},"
    return row if len(row) <= 120 else f"    {{{start},\n     {quoted(way.feature)}, {place}}},"


def extension_row(registry: Registry, name: str) -> str:
    struct = registry.feature_struct(name)
    members = registry.features(struct) if struct else []
    wanted = sum(1 << i for i, feature in enumerate(members) if not LEFT_OFF.search(feature))
    features = f"{registry.struct_type(struct)}, 0x{wanted:X}" if struct else "0, 0"
    return f"    {{{quoted(name)}, {SHADER_ONLY[name]}, {features}, {quoted(registry.dependency(name))}}},"


def capability_numbers(grammar_path: str) -> dict[str, int]:
    kinds = json.loads(Path(grammar_path).read_text(encoding="utf-8"))["operand_kinds"]
    enumerants = next(kind["enumerants"] for kind in kinds if kind["kind"] == "Capability")
    return {name: item["value"] for item in enumerants for name in [item["enumerant"], *item.get("aliases", [])]}


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    registry = Registry(sys.argv[1])
    numbers = capability_numbers(sys.argv[2])
    core: list[int] = []
    rows: list[str] = []
    checked_extensions: set[str | None] = set()
    for item in registry.root.iterfind("spirvcapabilities/spirvcapability"):
        name = item.get("name", "")
        if name not in numbers:
            print(f"left out {name}, which the grammar lacks", file=sys.stderr)
            continue
        ways = registry.ways(item)
        core += [] if ways else [numbers[name]]
        rows += [way_row(registry, numbers[name], name, way) for way in ways]
        checked_extensions |= {enable.get("extension") or enable.get("requires") for enable in item}
    for item in registry.root.iterfind("spirvextensions/spirvextension"):
        name = item.get("name", "")
        ways = [] if UNCHECKED.match(name) or item.find("enable[@version]") is not None else registry.ways(item)
        if not any(way.extension in checked_extensions for way in ways):
            rows += [way_row(registry, "NO_INDEX", name, way) for way in ways]
    core_lines = [" ".join(f"{number}," for number in sorted(core)[i : i + 16]) for i in range(0, len(core), 16)]
    lines = [
        f"/* Written by scripts/capabilities.py from the Vulkan registry, version {registry.version()}. Do not edit. */",
        '#include "device/creation/capabilities.h"',
        "",
        "// clang-format off",
        "const shader_extension shader_extensions[] = {",
        *(extension_row(registry, name) for name in SHADER_ONLY),
        "};",
        "const uint32_t shader_extension_count = COUNT_OF(shader_extensions);",
        '_Static_assert(COUNT_OF(shader_extensions) <= MAX_SHADER_EXTENSIONS, "a bit for each");',
        "",
        "const uint32_t core_capabilities[] = {",
        *(f"    {line}" for line in core_lines),
        "};",
        "const uint32_t core_capability_count = COUNT_OF(core_capabilities);",
        "",
        "const capability_way capability_ways[] = {",
        *rows,
        "};",
        "const uint32_t capability_way_count = COUNT_OF(capability_ways);",
        '_Static_assert(COUNT_OF(capability_ways) <= MAX_CAPABILITY_WAYS, "a flag for each");',
        "// clang-format on",
    ]
    OUTPUT.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
