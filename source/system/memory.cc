#include "system/memory.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <string>

#include "base/collective.h"
#include "base/errors.h"
#include "base/text.h"

namespace DGDissipation::internal
{
  namespace
  {
    constexpr double unlimited = std::numeric_limits<double>::infinity();

    double
    first_number_in(const std::string &path, const double fallback)
    {
      double number = 0;
      return std::ifstream(path) >> number ? number : fallback;
    }

    /// Batch systems and containers put their limit on the process's group or on one above it.
    double
    control_group_limit()
    {
      double        limit = unlimited;
      std::ifstream groups("/proc/self/cgroup");
      for (std::string line; std::getline(groups, line);)
        {
          const bool is_version_2 = line.rfind("0::", 0) == 0;
          if (!is_version_2 && line.find(":memory:") == std::string::npos)
            continue;

          const std::string top  = is_version_2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
          const char *const file = is_version_2 ? "/memory.max" : "/memory.limit_in_bytes";
          for (std::string group = top + line.substr(line.find(':', line.find(':') + 1) + 1);
               group.size() >= top.size();
               group.erase(group.rfind('/')))
            limit = std::min(limit, first_number_in(group + file, unlimited));
        }
      return limit;
    }

    double
    memory_of_this_node()
    {
      const double page = sysconf(_SC_PAGESIZE);
      return std::min(page * sysconf(_SC_PHYS_PAGES), control_group_limit());
    }

    double
    free_address_space()
    {
      rlimit limit = {};
      if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return unlimited;
      return limit.rlim_cur - sysconf(_SC_PAGESIZE) * first_number_in("/proc/self/statm", 0);
    }
  } // namespace


  void
  require_memory(const double n_bytes, MPI_Comm communicator)
  {
    double   on_node = 0;
    MPI_Comm node    = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Allreduce(&n_bytes, &on_node, 1, MPI_DOUBLE, MPI_SUM, node);
    MPI_Comm_free(&node);

    const auto require = [](const double needed, const double available, const std::string &place) {
      constexpr double gibibyte = 1 << 30;
      if (!(needed <= available))
        throw InputError("This run needs an estimated " + to_text(needed / gibibyte, 4) +
                         " GiB of memory on " + place + ", which has " +
                         to_text(available / gibibyte, 4) +
                         " GiB. Use fewer cells, a lower degree, less output or more nodes.");
    };
    run_on_all_ranks(communicator, [&] {
      require(on_node, memory_of_this_node(), host_name());
      require(n_bytes, free_address_space(), describe_rank(communicator));
    });
  }
} // namespace DGDissipation::internal
