//! Functions, procedures and global rules.

use super::Parser;
use crate::ast::{Algorithm, Rule, Variable};
use crate::error::Result;
use crate::interner::{Name, keyword::*};

impl Parser<'_> {
    pub(super) fn function(&mut self) -> Result<Algorithm> {
        let parameters = self.parameters()?;
        self.expect(":")?;
        let result = self.ty()?;

        let body = self.algorithm_body(&[END_FUNCTION])?;
        self.expect_end(END_FUNCTION)?;

        Ok(Algorithm {
            parameters,
            result: Some(result),
            ..body
        })
    }

    pub(super) fn procedure(&mut self) -> Result<Algorithm> {
        let parameters = self.parameters()?;
        let body = self.algorithm_body(&[END_PROCEDURE])?;
        self.expect_end(END_PROCEDURE)?;

        Ok(Algorithm { parameters, ..body })
    }

    pub(super) fn rule(&mut self) -> Result<Rule> {
        self.expect(FOR)?;
        let entities = self.parenthesized(Self::ident)?;
        let algorithm = self.algorithm_body(&[WHERE, END_RULE])?;
        let clauses = self.clauses_until(END_RULE)?;

        Ok(Rule {
            entities,
            algorithm,
            clauses,
        })
    }

    fn parameters(&mut self) -> Result<Vec<Variable>> {
        if !self.eat("(") {
            return Ok(Vec::new());
        }

        let parameters = self.separated(";", Self::variable)?;
        self.expect(")")?;
        Ok(parameters)
    }

    /// `a, b : type`
    fn variable(&mut self) -> Result<Variable> {
        let is_var = self.eat(VAR);
        let names = self.separated(",", Self::ident)?;
        self.expect(":")?;
        let ty = self.ty()?;

        Ok(Variable {
            names,
            ty,
            initial: None,
            is_var,
        })
    }

    /// From the `;` that ends the heading up to one of `ends`.
    fn algorithm_body(&mut self, ends: &[Name]) -> Result<Algorithm> {
        self.expect(";")?;
        let declarations = self.declarations()?;
        let locals = self.optional(LOCAL, Self::locals)?.unwrap_or_default();
        let statements = self.statements(ends)?;

        Ok(Algorithm {
            declarations,
            locals,
            statements,
            ..Algorithm::default()
        })
    }

    fn locals(&mut self) -> Result<Vec<Variable>> {
        let mut locals = Vec::new();
        while self.at_ident() {
            let mut variable = self.variable()?;
            variable.initial = self.optional(":=", Self::expression)?;
            self.expect(";")?;
            locals.push(variable);
        }

        self.expect_end(END_LOCAL)?;
        Ok(locals)
    }
}
