// The benchmark's jobs in IT++: source, encoder, channel and decoder, with fixed iterations.
// Prints the frames that were decoded wrongly.
#include <cmath>
#include <iostream>
#include <string>

#include <itpp/itcomm.h>

namespace {

const int message_bits = 1024;

double noise_density(double ebn0_db, double rate) {
    return 1 / (rate * itpp::inv_dB(ebn0_db));
}

int run_turbo(bool lte, int frames, int iterations, double ebn0_db) {
    const itpp::ivec polynomials = lte ? "013 015" : "037 021";
    const int memory = lte ? 3 : 4;
    const itpp::ivec interleaver = lte ? itpp::lte_turbo_interleaver_sequence(message_bits)
                                       : itpp::sort_index(itpp::randu(message_bits));
    const double density = noise_density(ebn0_db, message_bits / (3.0 * message_bits + 4 * memory));
    itpp::Turbo_Codec codec;
    codec.set_parameters(polynomials, polynomials, memory + 1, interleaver, iterations, "MAP");
    codec.set_awgn_channel_parameters(1, density);
    itpp::AWGN_Channel channel(density / 2);
    itpp::BPSK bpsk;

    int errors = 0;
    for (int frame = 0; frame < frames; frame++) {
        itpp::bvec message = itpp::randb(message_bits), word, decoded;
        codec.encode(message, word);
        codec.decode(channel(bpsk.modulate_bits(word)), decoded);
        errors += decoded != message;
    }
    return errors;
}

int run_ldpc(const std::string &alist, int frames, int iterations, double ebn0_db) {
    itpp::LDPC_Parity matrix(alist, "alist");
    itpp::LDPC_Code code(&matrix, nullptr, false);
    code.set_exit_conditions(iterations, false, false);
    const double density = noise_density(ebn0_db, code.get_rate());
    itpp::AWGN_Channel channel(density / 2);
    itpp::BPSK bpsk;
    const itpp::vec sent = itpp::ones(code.get_nvar());

    int errors = 0;
    for (int frame = 0; frame < frames; frame++) {
        itpp::QLLRvec posteriors;
        itpp::vec llrs = bpsk.demodulate_soft_bits(channel(sent), density);
        code.bp_decode(code.get_llrcalc().to_qllr(llrs), posteriors);
        errors += itpp::min(posteriors) < 0;
    }
    return errors;
}

int run_viterbi(int frames, double ebn0_db) {
    const int memory = 6;
    itpp::Convolutional_Code code;
    code.set_generator_polynomials("0171 0133", memory + 1);
    const double rate = message_bits / (2.0 * (message_bits + memory));
    itpp::AWGN_Channel channel(noise_density(ebn0_db, rate) / 2);
    itpp::BPSK bpsk;

    int errors = 0;
    for (int frame = 0; frame < frames; frame++) {
        itpp::bvec message = itpp::randb(message_bits), word, decoded;
        code.encode_tail(message, word);
        code.decode_tail(channel(bpsk.modulate_bits(word)), decoded);
        errors += decoded != message;
    }
    return errors;
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 5) {
        std::cerr << "usage: itpp turbo|lte|convolutional|MATRIX.alist FRAMES ITERATIONS EBN0_DB\n";
        return 2;
    }
    const std::string code = argv[1];
    const int frames = std::stoi(argv[2]), iterations = std::stoi(argv[3]);
    const double ebn0_db = std::stod(argv[4]);
    std::cout << (code == "turbo" || code == "lte"
                      ? run_turbo(code == "lte", frames, iterations, ebn0_db)
                  : code == "convolutional" ? run_viterbi(frames, ebn0_db)
                                            : run_ldpc(code, frames, iterations, ebn0_db))
              << "\n";
    return 0;
}
