#include "io/system/memory.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>

#include "base/errors.h"
#include "io/text.h"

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
    memory_of_this_rank(MPI_Comm communicator)
    {
      MPI_Comm node          = MPI_COMM_NULL;
      int      ranks_on_node = 1;
      MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
      MPI_Comm_size(node, &ranks_on_node);
      MPI_Comm_free(&node);

      const double page = sysconf(_SC_PAGESIZE);
      const double share =
        std::min(page * sysconf(_SC_PHYS_PAGES), control_group_limit()) / ranks_on_node;

      rlimit address_space = {};
      if (getrlimit(RLIMIT_AS, &address_space) != 0 || address_space.rlim_cur == RLIM_INFINITY)
        return share;
      return std::min(share,
                      address_space.rlim_cur - page * first_number_in("/proc/self/statm", 0));
    }
  } // namespace


  void
  require_memory(const double n_bytes, MPI_Comm communicator)
  {
    int n_ranks = 1;
    MPI_Comm_size(communicator, &n_ranks);
    double available = memory_of_this_rank(communicator) * n_ranks;
    MPI_Allreduce(MPI_IN_PLACE, &available, 1, MPI_DOUBLE, MPI_MIN, communicator);

    constexpr double gibibyte = 1 << 30;
    if (!(n_bytes <= available))
      throw InputError("This run needs an estimated " + to_text(n_bytes / gibibyte, 4) +
                       " GiB of memory, but its ranks have " + to_text(available / gibibyte, 4) +
                       " GiB. Use fewer cells, a lower degree or more nodes.");
  }
} // namespace DGDissipation::internal
