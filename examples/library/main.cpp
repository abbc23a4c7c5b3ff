#include <driftcert/certify.hpp>
#include <driftcert/files.hpp>
#include <driftcert/system_file.hpp>

#include <iostream>

int main() try {
  const auto system = driftcert::parse_system("{arrival_rate: 2.4, service_rates: [1, 2]}");
  const auto certificate = driftcert::certify(system);
  driftcert::write_file("mine.cert.json", driftcert::to_json(certificate));
  std::cout << "mean queue length at most " << certificate.drift_lattice.value().mean_bound << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
