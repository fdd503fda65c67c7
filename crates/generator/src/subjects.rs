//! Names for simulated courses.

pub(crate) struct Subject {
    pub code: &'static str,
    /// The room feature that its labs need, if it has labs.
    pub lab: Option<&'static str>,
    /// Three titles for each year of study, separated by commas.
    titles: &'static str,
}

const TITLES_A_YEAR: usize = 3;

impl Subject {
    /// The title of the subject's `serial`th course in a year of study, both counted from 0.
    pub(crate) fn title(&self, year: usize, serial: usize) -> String {
        let mut titles = self.titles.split(", ");
        let title = titles.nth(year * TITLES_A_YEAR + serial % TITLES_A_YEAR).unwrap_or(self.code);
        match serial / TITLES_A_YEAR {
            0 => title.to_owned(),
            repeat => format!("{title} {}", repeat + 1),
        }
    }
}

pub(crate) const SUBJECTS: [Subject; 10] = [
    Subject {
        code: "CS",
        lab: Some("computers"),
        titles: "Introduction to Programming, Discrete Structures, Computer Systems, \
                 Data Structures, Databases, Software Design, Operating Systems, Algorithms, \
                 Networks, Compilers, Machine Learning, Distributed Systems",
    },
    Subject {
        code: "BIO",
        lab: Some("benches"),
        titles: "Cell Biology, Diversity of Life, Human Physiology, Genetics, Ecology, \
                 Microbiology, Evolution, Immunology, Plant Science, Neurobiology, Genomics, \
                 Marine Biology",
    },
    Subject {
        code: "MATH",
        lab: None,
        titles: "Calculus, Linear Algebra, Statistics, Probability, Differential Equations, \
                 Real Analysis, Abstract Algebra, Numerical Methods, Complex Analysis, Topology, \
                 Number Theory, Optimisation",
    },
    Subject {
        code: "ECON",
        lab: None,
        titles: "Principles of Microeconomics, Principles of Macroeconomics, Economic History, \
                 Econometrics, Money and Banking, Game Theory, Public Finance, \
                 International Trade, Labour Economics, Market Design, Development Economics, \
                 Industrial Organisation",
    },
    Subject {
        code: "CHEM",
        lab: Some("benches"),
        titles: "General Chemistry, Atoms and Bonds, Chemistry of Life, Organic Chemistry, \
                 Analytical Chemistry, Inorganic Chemistry, Physical Chemistry, Spectroscopy, \
                 Biochemistry, Catalysis, Polymers, Medicinal Chemistry",
    },
    Subject {
        code: "HIST",
        lab: None,
        titles: "The Ancient World, The Modern World, Reading Sources, Medieval Europe, \
                 Empires of Asia, The Atlantic World, Age of Revolutions, History of Science, \
                 Modern Africa, The Cold War, Oral History, Historiography",
    },
    Subject {
        code: "PSY",
        lab: None,
        titles: "Introduction to Psychology, Brain and Behaviour, Research Methods, \
                 Cognition, Social Psychology, Child Development, Perception, Personality, \
                 Memory and Learning, Clinical Psychology, Psychometrics, Language and Mind",
    },
    Subject {
        code: "PHYS",
        lab: Some("benches"),
        titles: "Mechanics, Waves and Optics, Astronomy, Electromagnetism, Thermodynamics, \
                 Special Relativity, Quantum Mechanics, Statistical Physics, Fluid Dynamics, \
                 Particle Physics, Condensed Matter, Cosmology",
    },
    Subject {
        code: "LIT",
        lab: None,
        titles: "Academic Writing, Reading Poetry, World Literature, The Novel, Drama, \
                 Creative Writing, Literary Theory, Modernism, Translation, The Short Story, \
                 Literature and Film, Contemporary Fiction",
    },
    Subject {
        code: "ENGR",
        lab: Some("computers"),
        titles: "Engineering Design, Statics, Circuits, Materials, Dynamics, Signals and Systems, \
                 Control, Heat Transfer, Structures, Robotics, Power Systems, Design Project",
    },
];
