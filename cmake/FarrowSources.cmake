# SPDX-License-Identifier: GPL-3.0-or-later
# Lists the C++ files under some folders, so that a new file needs no line in any CMakeLists.txt.
# In a unity build, the files of one folder compile together.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

function(farrow_sources result)
  list(TRANSFORM ARGN APPEND /*.cc OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
  foreach(file ${files})
    get_filename_component(folder ${file} DIRECTORY)
    string(MAKE_C_IDENTIFIER ${folder} group)
    if(NOT file MATCHES "fused_loops") # it includes itself
      set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  set(${result} ${files} PARENT_SCOPE)
endfunction()
