#pragma once

#include <functional>

#include "common/random.hpp"
#include "handset/reference/access_stratum.hpp"
#include "handset/reference/gsm/idle/cell_survey.hpp"

namespace cellbench::handset::gsm {

using Indicate = std::function<void(Indication)>;

// What the procedures on the serving cell share. They count time in that cell's frames.
struct Camp {
    HeardCell& cell;
    CellSurvey& survey;
    const GsmOptions& options;
    const Listening& listening;
    Random& random;
    const Indicate& indicate;

    CellLink& link() const { return cell.link(); }
    const SystemInformation& information() const { return cell.information(); }
    const Habits& habits() const { return options.habits; }

    bool owns(Tlli tlli) const { return contains(listening.tllis, tlli); }

    bool is_paged_as(const MobileIdentity& identity) const {
        if (identity.kind == MobileIdentity::Kind::imsi) {
            return identity.digits == listening.imsi;
        }
        return identity.kind == MobileIdentity::Kind::tmsi && identity.tmsi != no_tmsi &&
               (identity.tmsi == listening.tmsi || identity.tmsi == listening.p_tmsi ||
                identity.tmsi == listening.former_p_tmsi);
    }

    bool uses_pccch() const { return listening.gprs_attached && information().pccch; }
};

}  // namespace cellbench::handset::gsm
