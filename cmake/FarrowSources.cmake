# SPDX-License-Identifier: GPL-3.0-or-later
# Lists the C++ files under some folders, so that a new file needs no line in any CMakeLists.txt.
#
# The files of one folder compile together, which reads the system's headers once. The signal paths
# do so only with CMAKE_UNITY_BUILD, so that their speed does not hang on what is inlined where.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

function(farrow_sources result)
  list(TRANSFORM ARGN APPEND /*.cc OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
  foreach(file ${files})
    get_filename_component(folder ${file} DIRECTORY)
    string(MAKE_C_IDENTIFIER ${folder} group)
    if(file MATCHES "fused_loops") # it includes itself
      continue()
    elseif(CMAKE_UNITY_BUILD OR NOT folder MATCHES "^(kernel|simd)")
      set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  set(${result} ${files} PARENT_SCOPE)
endfunction()
